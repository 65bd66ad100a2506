import { Query } from '@nestjs/cqrs';
import { IsInt } from 'class-validator';
import { ApprovalListCommand } from '../shared/approval-list.command.js';

export class EditApprovalListCommand extends ApprovalListCommand<void> {
  @IsInt() id: number;
  @IsInt() version: number;
}

export class EditApprovalListQuery extends Query<EditApprovalListCommand | null> {
  @IsInt() id: number;
}
