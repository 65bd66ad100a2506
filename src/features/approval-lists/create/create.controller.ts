import { Feature, MediatedController } from 'nestjs-feature-folders';
import { Created } from '../../shared/created.js';
import { ApprovalListDetailsQuery } from '../details/details.query.js';
import { CreateApprovalListCommand } from './create.command.js';

@Feature({
  command: CreateApprovalListCommand,
  result: Created,
  redirectTo: () => ApprovalListDetailsQuery,
})
export class CreateApprovalListController extends MediatedController {}
