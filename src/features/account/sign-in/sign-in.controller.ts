import { Res } from '@nestjs/common';
import { Feature, Mediator, type Redirect, redirect } from 'nestjs-feature-folders';
import { Session } from '../../../auth/session.js';
import { ListOrdersQuery } from '../../purchase-orders/index/index.query.js';
import { SignInCommand, SignInForm, SignInQuery } from './sign-in.messages.js';

@Feature({ query: SignInQuery, command: SignInCommand, result: SignInForm, commandResult: null })
export class SignInController {
  constructor(
    private readonly mediator: Mediator,
    private readonly session: Session,
  ) {}

  async action(
    message: SignInQuery | SignInCommand,
    @Res({ passthrough: true }) response: object,
  ): Promise<SignInForm | Redirect> {
    if (message instanceof SignInQuery) return this.mediator.send(message);
    await this.mediator.send(message);
    this.session.begin(response, message.userId);
    // The library refuses an address that leads to another site.
    return message.returnUrl ? redirect(message.returnUrl) : redirect(ListOrdersQuery);
  }
}
