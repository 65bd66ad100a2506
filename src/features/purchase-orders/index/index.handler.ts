import { QueryHandler } from '@nestjs/cqrs';
import { MappingProfile } from 'nestjs-feature-folders';
import { Db, type Page } from 'nestjs-feature-folders/typeorm';
import { ApprovalStatus, PurchaseOrder } from '../../../domain/purchase-order.js';
import { ListOrdersQuery, OrderRow, OrderScope } from './index.query.js';

export class ListOrdersProfile extends MappingProfile {
  configure(): void {
    this.createMap(PurchaseOrder, OrderRow).forMember('requesterName', (m) =>
      m.format('{requester.lastName}, {requester.firstName}'),
    );
  }
}

@QueryHandler(ListOrdersQuery)
export class ListOrdersHandler {
  constructor(private readonly db: Db) {}

  execute(query: ListOrdersQuery): Promise<Page<OrderRow>> {
    const { show, status, userId } = query;
    const due = { approvals: { approverId: userId, status: ApprovalStatus.Due } };
    return this.db
      .from(PurchaseOrder)
      .filter({
        status,
        requesterId: show === OrderScope.RequestedByMe ? userId : undefined,
        groups: show === OrderScope.WaitingForMe ? due : undefined,
      })
      .search(query.search, ['title'])
      .orderBy(query.sort, { id: 'id', title: 'title', amount: 'amount', status: 'status' })
      .projectTo(OrderRow)
      .toPage(query);
  }
}
