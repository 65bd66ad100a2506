import { Query } from '@nestjs/cqrs';
import { IsBoolean, IsEnum, IsInt } from 'class-validator';
import { IsMoney, NotBound } from 'nestjs-feature-folders';
import { ApprovalStatus, OrderStatus } from '../../../domain/purchase-order.js';

export class ApprovalDetails {
  approverId: number;
  approverName: string;
  @IsEnum(ApprovalStatus) status: ApprovalStatus;
  decidedAt: Date | null;
}

export class OrderGroupDetails {
  name: string;
  approvals: ApprovalDetails[];
}

export class OrderDetails {
  id: number;
  title: string;
  @IsMoney({ currency: 'EUR' }) amount: number;
  @IsEnum(OrderStatus) status: OrderStatus;
  createdAt: Date;
  requesterId: number;
  requesterName: string;
  approvalListName: string;
  rejectionReason: string | null;
  groups: OrderGroupDetails[];
  /** Whether the user who asks may approve or reject it now. */
  @IsBoolean() isMyTurn: boolean;
}

export class OrderDetailsQuery extends Query<OrderDetails | null> {
  @IsInt() id: number;
  @NotBound() @IsInt() userId: number;
}
