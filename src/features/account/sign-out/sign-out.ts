import { Res } from '@nestjs/common';
import { Command, CommandHandler } from '@nestjs/cqrs';
import { Feature, Mediator, type Redirect, redirect } from 'nestjs-feature-folders';
import { Session } from '../../../auth/session.js';
import { SignInQuery } from '../sign-in/sign-in.messages.js';

export class SignOutCommand extends Command<void> {}

@CommandHandler(SignOutCommand)
export class SignOutHandler {
  /** A real app would end its stored session here. This one has only the cookie. */
  async execute(): Promise<void> {}
}

@Feature({ command: SignOutCommand, result: null })
export class SignOutController {
  constructor(
    private readonly mediator: Mediator,
    private readonly session: Session,
  ) {}

  async action(
    command: SignOutCommand,
    @Res({ passthrough: true }) response: object,
  ): Promise<Redirect> {
    await this.mediator.send(command);
    this.session.end(response);
    return redirect(SignInQuery).flash('You have signed out.');
  }
}
