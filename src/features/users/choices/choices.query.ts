import { Query } from '@nestjs/cqrs';
import type { Choice } from 'nestjs-feature-folders';

/** Feeds each select of users. It has no controller, and so no route. */
export class UserChoicesQuery extends Query<Choice[]> {}
