import { QueryHandler } from '@nestjs/cqrs';
import { Db, type Page } from 'nestjs-feature-folders/typeorm';
import { In, MoreThan } from 'typeorm';
import { User } from '../../../domain/user.js';
import { ListUsersQuery, UserRow } from './index.query.js';

@QueryHandler(ListUsersQuery)
export class ListUsersHandler {
  constructor(private readonly db: Db) {}

  execute(query: ListUsersQuery): Promise<Page<UserRow>> {
    const { active, roles, hiredAfter } = query;
    return this.db
      .from(User)
      .filter({
        active,
        role: roles.length > 0 ? In(roles) : undefined,
        hiredOn: hiredAfter ? MoreThan(hiredAfter) : undefined,
      })
      .search(query.search, ['lastName', 'firstName'])
      .orderBy(query.sort, {
        name: ['lastName', 'firstName'],
        email: 'email',
        role: 'role',
        hiredOn: 'hiredOn',
      })
      .projectTo(UserRow)
      .toPage(query);
  }
}
