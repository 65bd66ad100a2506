import { Feature, Mediator, type Redirect, redirect } from 'nestjs-feature-folders';
import { SignedInUser } from '../../../auth/session.js';
import { CurrentUser, SignedIn } from '../../../auth/signed-in.js';
import { Created } from '../../shared/created.js';
import { OrderDetailsQuery } from '../details/details.query.js';
import { CreateOrderCommand } from './create.command.js';

@SignedIn()
@Feature({ command: CreateOrderCommand, result: Created })
export class CreateOrderController {
  constructor(private readonly mediator: Mediator) {}

  async action(command: CreateOrderCommand, @CurrentUser() user: SignedInUser): Promise<Redirect> {
    command.requesterId = user.id;
    const { id } = await this.mediator.send(command);
    return redirect(OrderDetailsQuery, { id }).flash('The order is on its way to the first group.');
  }
}
