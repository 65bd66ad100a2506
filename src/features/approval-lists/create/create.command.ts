import type { Created } from '../../shared/created.js';
import { ApprovalListCommand } from '../shared/approval-list.command.js';

export class CreateApprovalListCommand extends ApprovalListCommand<Created> {}
