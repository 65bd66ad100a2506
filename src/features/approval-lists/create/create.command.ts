import { ApprovalListCommand } from '../shared/approval-list.command.js';

export class CreateApprovalListCommand extends ApprovalListCommand<{ id: number }> {}
