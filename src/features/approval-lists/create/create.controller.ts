import { Feature, MediatedController } from 'nestjs-feature-folders';
import { ApprovalListDetailsQuery } from '../details/details.query.js';
import { CreateApprovalListCommand } from './create.command.js';

@Feature({ command: CreateApprovalListCommand, redirectTo: () => ApprovalListDetailsQuery })
export class CreateApprovalListController extends MediatedController {}
