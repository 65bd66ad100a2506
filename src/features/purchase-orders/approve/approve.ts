import { Command, CommandHandler } from '@nestjs/cqrs';
import { IsInt } from 'class-validator';
import { Feature, Mediator, NotBound, type Redirect, redirect } from 'nestjs-feature-folders';
import { SignedInUser } from '../../../auth/session.js';
import { CurrentUser, SignedIn } from '../../../auth/signed-in.js';
import { ApprovalStatus } from '../../../domain/purchase-order.js';
import { OrderDetailsQuery } from '../details/details.query.js';
import { Turns } from '../shared/turns.js';

export class ApproveOrderCommand extends Command<void> {
  @IsInt() id: number;
  @NotBound() @IsInt() userId: number;
}

@CommandHandler(ApproveOrderCommand)
export class ApproveOrderHandler {
  constructor(private readonly turns: Turns) {}

  async execute({ id, userId }: ApproveOrderCommand): Promise<void> {
    const [order, approval] = await this.turns.take(id, userId);
    approval.decide(ApprovalStatus.Approved);
    this.turns.moveOn(order);
  }
}

@SignedIn()
@Feature({ command: ApproveOrderCommand, result: null })
export class ApproveOrderController {
  constructor(private readonly mediator: Mediator) {}

  async action(command: ApproveOrderCommand, @CurrentUser() user: SignedInUser): Promise<Redirect> {
    command.userId = user.id;
    await this.mediator.send(command);
    return redirect(OrderDetailsQuery, { id: command.id }).flash('You have approved the order.');
  }
}
