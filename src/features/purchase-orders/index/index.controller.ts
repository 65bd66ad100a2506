import { Feature, Mediator } from 'nestjs-feature-folders';
import type { Page } from 'nestjs-feature-folders/typeorm';
import { SignedInUser } from '../../../auth/session.js';
import { CurrentUser, SignedIn } from '../../../auth/signed-in.js';
import { ListOrdersQuery, OrderRow } from './index.query.js';

@SignedIn()
@Feature({ query: ListOrdersQuery, result: { page: OrderRow } })
export class ListOrdersController {
  constructor(private readonly mediator: Mediator) {}

  action(query: ListOrdersQuery, @CurrentUser() user: SignedInUser): Promise<Page<OrderRow>> {
    query.userId = user.id;
    return this.mediator.send(query);
  }
}
