import { MappingProfile } from 'nestjs-feature-folders';
import { User } from '../../../domain/user.js';
import { UserRow } from './index.query.js';

export class ListUsersProfile extends MappingProfile {
  configure(): void {
    this.createMap(User, UserRow)
      .forMember('fullName', (m) => m.format('{lastName}, {firstName}'))
      .forMember('managerName', (m) => m.format('{manager.lastName}, {manager.firstName}'));
  }
}
