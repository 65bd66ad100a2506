import { MappingProfile } from 'nestjs-feature-folders';
import { ApprovalList } from '../../../domain/approval-list.js';
import { User } from '../../../domain/user.js';
import { OwnedList, UserDetails } from './details.query.js';

export class UserDetailsProfile extends MappingProfile {
  configure(): void {
    this.createMap(ApprovalList, OwnedList).forMember('recipientCount', (m) =>
      m.count('groups.approvers'),
    );
    this.createMap(User, UserDetails)
      .forMember('fullName', (m) => m.format('{lastName}, {firstName}'))
      .forMember('managerName', (m) => m.format('{manager.lastName}, {manager.firstName}'))
      .forMember('approvalLists', (m) => m.from('approvalLists').to(OwnedList));
  }
}
