import { CommandHandler } from '@nestjs/cqrs';
import { Mapper } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { type ApprovalGroup, ApprovalList } from '../../../domain/approval-list.js';
import {
  Approval,
  ApprovalStatus,
  OrderGroup,
  OrderStatus,
  PurchaseOrder,
} from '../../../domain/purchase-order.js';
import type { Created } from '../../shared/created.js';
import { Turns } from '../shared/turns.js';
import { CreateOrderCommand } from './create.command.js';

@CommandHandler(CreateOrderCommand)
export class CreateOrderHandler {
  constructor(
    private readonly db: Db,
    private readonly mapper: Mapper,
    private readonly turns: Turns,
  ) {}

  async execute(command: CreateOrderCommand): Promise<Created> {
    const list = await this.db.load(ApprovalList, command.approvalListId, {
      relations: ['groups.approvers'],
    });
    const order = this.db.add(this.mapper.map(command, PurchaseOrder));
    order.status = OrderStatus.Pending;
    order.createdAt = new Date();
    order.approvalListName = list.name;
    order.groups = list.groups.map(copyOf);
    await this.db.flush();
    this.turns.moveOn(order);
    return { id: order.id };
  }
}

function copyOf({ position, name, approvers }: ApprovalGroup): OrderGroup {
  const approvals = approvers.map(({ id }) =>
    Object.assign(new Approval(), { approverId: id, status: ApprovalStatus.Waiting }),
  );
  return Object.assign(new OrderGroup(), { position, name, approvals });
}
