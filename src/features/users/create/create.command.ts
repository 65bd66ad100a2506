import type { Created } from '../../shared/created.js';
import { UserCommand } from '../shared/user.command.js';

export class CreateUserCommand extends UserCommand<Created> {}
