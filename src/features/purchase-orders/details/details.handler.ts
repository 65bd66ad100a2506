import { QueryHandler } from '@nestjs/cqrs';
import { MappingProfile } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import {
  Approval,
  ApprovalStatus,
  OrderGroup,
  PurchaseOrder,
} from '../../../domain/purchase-order.js';
import {
  ApprovalDetails,
  OrderDetails,
  OrderDetailsQuery,
  OrderGroupDetails,
} from './details.query.js';

export class OrderDetailsProfile extends MappingProfile {
  configure(): void {
    this.createMap(Approval, ApprovalDetails).forMember('approverName', (m) =>
      m.format('{approver.lastName}, {approver.firstName}'),
    );
    this.createMap(OrderGroup, OrderGroupDetails).forMember('approvals', (m) =>
      m.from('approvals').to(ApprovalDetails),
    );
    this.createMap(PurchaseOrder, OrderDetails)
      .forMember('requesterName', (m) => m.format('{requester.lastName}, {requester.firstName}'))
      .forMember('groups', (m) => m.from('groups').to(OrderGroupDetails))
      .ignore('isMyTurn');
  }
}

@QueryHandler(OrderDetailsQuery)
export class OrderDetailsHandler {
  constructor(private readonly db: Db) {}

  async execute({ id, userId }: OrderDetailsQuery): Promise<OrderDetails | null> {
    const order = await this.db
      .from(PurchaseOrder)
      .where({ id })
      .projectTo(OrderDetails)
      .singleOrNull();
    if (!order) return null;
    order.isMyTurn = order.groups
      .flatMap(({ approvals }) => approvals)
      .some(({ approverId, status }) => approverId === userId && status === ApprovalStatus.Due);
    return order;
  }
}
