import { ForbiddenException, Injectable } from '@nestjs/common';
import { Events } from 'nestjs-feature-folders/events';
import { Db } from 'nestjs-feature-folders/typeorm';
import { ApprovalRequested, OrderDecided } from '../../../domain/order-events.js';
import { type Approval, OrderStatus, PurchaseOrder } from '../../../domain/purchase-order.js';

/** What creating, approving and rejecting have in common. */
@Injectable()
export class Turns {
  constructor(
    private readonly db: Db,
    private readonly events: Events,
  ) {}

  /** The order, and the answer that it needs from this user. Anyone else is refused. */
  async take(id: number, userId: number): Promise<[PurchaseOrder, Approval]> {
    // With the lock, the second of two answers at the same moment waits, and then sees the first.
    const order = await this.db.load(PurchaseOrder, id, {
      relations: ['groups.approvals'],
      lock: true,
    });
    const approval = order.dueFrom(userId);
    if (!approval) throw new ForbiddenException('This order is not waiting for your answer.');
    return [order, approval];
  }

  /** Starts the next turn if this one is over, and tells the rest of the app what came of it. */
  moveOn(order: PurchaseOrder): void {
    for (const { id } of order.moveOn()) this.events.raise(new ApprovalRequested(id));
    if (order.status !== OrderStatus.Pending) this.events.raise(new OrderDecided(order.id));
  }
}
