import { Feature, MediatedController } from 'nestjs-feature-folders';
import { ListUsersQuery } from './index.query.js';

@Feature({ query: ListUsersQuery })
export class ListUsersController extends MediatedController {}
