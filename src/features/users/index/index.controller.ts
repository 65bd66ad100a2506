import { Feature, MediatedController } from 'nestjs-feature-folders';
import { ListUsersQuery, UserRow } from './index.query.js';

@Feature({ query: ListUsersQuery, result: { page: UserRow } })
export class ListUsersController extends MediatedController {}
