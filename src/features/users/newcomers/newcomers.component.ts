import { Mediator, ViewComponent } from 'nestjs-feature-folders';
import type { Page } from 'nestjs-feature-folders/typeorm';
import { ListUsersQuery, type UserRow } from '../index/index.query.js';

@ViewComponent()
export class NewcomersComponent {
  constructor(private readonly mediator: Mediator) {}

  model({ count }: { count: number }): Promise<Page<UserRow>> {
    return this.mediator.send(ListUsersQuery, { active: true, sort: '-hiredOn', pageSize: count });
  }
}
