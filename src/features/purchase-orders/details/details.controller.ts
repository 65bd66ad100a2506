import { Feature, Mediator } from 'nestjs-feature-folders';
import { SignedInUser } from '../../../auth/session.js';
import { CurrentUser, SignedIn } from '../../../auth/signed-in.js';
import { OrderDetails, OrderDetailsQuery } from './details.query.js';

@SignedIn()
@Feature({ query: OrderDetailsQuery, result: OrderDetails })
export class OrderDetailsController {
  constructor(private readonly mediator: Mediator) {}

  action(
    query: OrderDetailsQuery,
    @CurrentUser() user: SignedInUser,
  ): Promise<OrderDetails | null> {
    query.userId = user.id;
    return this.mediator.send(query);
  }
}
