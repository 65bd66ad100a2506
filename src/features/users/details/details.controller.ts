import { Feature, MediatedController } from 'nestjs-feature-folders';
import { UserDetailsQuery } from './details.query.js';

@Feature({ query: UserDetailsQuery })
export class UserDetailsController extends MediatedController {}
