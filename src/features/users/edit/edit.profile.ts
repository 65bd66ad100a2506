import { MappingProfile } from 'nestjs-feature-folders';
import { User } from '../../../domain/user.js';
import { EditUserCommand } from './edit.command.js';

export class EditUserProfile extends MappingProfile {
  configure(): void {
    this.createMap(User, EditUserCommand).reverseMap();
  }
}
