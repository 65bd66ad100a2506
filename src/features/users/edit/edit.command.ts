import { IsInt } from 'class-validator';
import { UserCommand } from '../shared/user.command.js';

export class EditUserCommand extends UserCommand<void> {
  @IsInt() id: number;
  @IsInt() version: number;
}
