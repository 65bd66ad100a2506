import { Feature, MediatedController } from 'nestjs-feature-folders';
import { UserDetails, UserDetailsQuery } from './details.query.js';

@Feature({ query: UserDetailsQuery, result: UserDetails })
export class UserDetailsController extends MediatedController {}
