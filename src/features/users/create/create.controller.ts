import { Feature, Mediator, type Redirect, redirect } from 'nestjs-feature-folders';
import { Created } from '../../shared/created.js';
import { ListUsersQuery } from '../index/index.query.js';
import { CreateUserCommand } from './create.command.js';

@Feature({ command: CreateUserCommand, result: Created })
export class CreateUserController {
  constructor(private readonly mediator: Mediator) {}

  async action(command: CreateUserCommand): Promise<Redirect> {
    await this.mediator.send(command);
    return redirect(ListUsersQuery).flash('The user was added.');
  }
}
