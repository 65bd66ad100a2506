import { QueryHandler } from '@nestjs/cqrs';
import { Db } from 'nestjs-feature-folders/typeorm';
import { User } from '../../../domain/user.js';
import { UserDetails, UserDetailsQuery } from './details.query.js';

@QueryHandler(UserDetailsQuery)
export class UserDetailsHandler {
  constructor(private readonly db: Db) {}

  execute({ id }: UserDetailsQuery): Promise<UserDetails | null> {
    return this.db.from(User).where({ id }).projectTo(UserDetails).singleOrNull();
  }
}
