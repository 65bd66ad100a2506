import { Feature, MediatedController } from 'nestjs-feature-folders';
import { ApprovalListDetailsQuery } from '../details/details.query.js';
import { EditApprovalListCommand, EditApprovalListQuery } from './edit.messages.js';

@Feature({
  query: EditApprovalListQuery,
  command: EditApprovalListCommand,
  redirectTo: () => ApprovalListDetailsQuery,
})
export class EditApprovalListController extends MediatedController {}
