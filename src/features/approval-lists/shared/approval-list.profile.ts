import { MappingProfile } from 'nestjs-feature-folders';
import { ApprovalGroup } from '../../../domain/approval-list.js';
import { GroupFields } from './approval-list.command.js';

export class GroupFieldsProfile extends MappingProfile {
  configure(): void {
    this.createMap(ApprovalGroup, GroupFields)
      .forMember('approverIds', (m) => m.from('approvers.id'))
      .reverseMap();
  }
}
