import { Query } from '@nestjs/cqrs';
import { IsInt } from 'class-validator';

export class Approver {
  id: number;
  fullName: string;
}

export class GroupDetails {
  id: number;
  name: string;
  approverIds: number[];
  approvers: Approver[];
}

export class ApprovalListDetails {
  id: number;
  version: number;
  name: string;
  ownerId: number;
  ownerName: string;
  recipientCount: number;
  groups: GroupDetails[];
}

export class ApprovalListDetailsQuery extends Query<ApprovalListDetails | null> {
  @IsInt() id: number;
}
