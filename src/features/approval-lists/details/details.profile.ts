import { MappingProfile } from 'nestjs-feature-folders';
import { ApprovalGroup, ApprovalList } from '../../../domain/approval-list.js';
import { User } from '../../../domain/user.js';
import { ApprovalListDetails, Approver, GroupDetails } from './details.query.js';

export class ApprovalListDetailsProfile extends MappingProfile {
  configure(): void {
    this.createMap(User, Approver).forMember('fullName', (m) =>
      m.format('{lastName}, {firstName}'),
    );
    this.createMap(ApprovalGroup, GroupDetails)
      .forMember('approverIds', (m) => m.from('approvers.id'))
      .forMember('approvers', (m) => m.from('approvers').to(Approver).orderBy('lastName'));
    this.createMap(ApprovalList, ApprovalListDetails)
      .forMember('ownerName', (m) => m.format('{owner.lastName}, {owner.firstName}'))
      .forMember('recipientCount', (m) => m.count('groups.approvers'))
      .forMember('groups', (m) => m.from('groups').to(GroupDetails).orderBy('position'));
  }
}
