import { UserCommand } from '../shared/user.command.js';

export class CreateUserCommand extends UserCommand<{ id: number }> {}
