import { DomainEvent } from 'nestjs-feature-folders/events';

/** One for each member of a group, so that a mail that fails is retried for that member alone. */
@DomainEvent('purchase-orders.approval-requested')
export class ApprovalRequested {
  constructor(readonly approvalId: number) {}
}

/** The order was approved by all, or rejected by one. */
@DomainEvent('purchase-orders.decided')
export class OrderDecided {
  constructor(readonly orderId: number) {}
}
