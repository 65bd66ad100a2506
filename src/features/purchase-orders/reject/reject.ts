import { Command, CommandHandler } from '@nestjs/cqrs';
import { IsInt, IsOptional, MaxLength } from 'class-validator';
import {
  Display,
  Feature,
  Mediator,
  NotBound,
  type Redirect,
  redirect,
} from 'nestjs-feature-folders';
import { SignedInUser } from '../../../auth/session.js';
import { CurrentUser, SignedIn } from '../../../auth/signed-in.js';
import { ApprovalStatus } from '../../../domain/purchase-order.js';
import { OrderDetailsQuery } from '../details/details.query.js';
import { Turns } from '../shared/turns.js';

export class RejectOrderCommand extends Command<void> {
  @IsInt() id: number;

  @Display({ label: 'Reason, if you reject it' })
  @IsOptional()
  @MaxLength(500)
  reason?: string | null;

  @NotBound() @IsInt() userId: number;
}

@CommandHandler(RejectOrderCommand)
export class RejectOrderHandler {
  constructor(private readonly turns: Turns) {}

  async execute({ id, userId, reason }: RejectOrderCommand): Promise<void> {
    const [order, approval] = await this.turns.take(id, userId);
    approval.decide(ApprovalStatus.Rejected);
    order.reject(reason || null);
    this.turns.moveOn(order);
  }
}

@SignedIn()
@Feature({ command: RejectOrderCommand, result: null })
export class RejectOrderController {
  constructor(private readonly mediator: Mediator) {}

  async action(command: RejectOrderCommand, @CurrentUser() user: SignedInUser): Promise<Redirect> {
    command.userId = user.id;
    await this.mediator.send(command);
    return redirect(OrderDetailsQuery, { id: command.id }).flash('You have rejected the order.');
  }
}
