import { CommandHandler, QueryHandler } from '@nestjs/cqrs';
import { ValidationException } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { User } from '../../../domain/user.js';
import { SignInCommand, type SignInForm, SignInQuery } from './sign-in.messages.js';

@QueryHandler(SignInQuery)
export class SignInQueryHandler {
  execute({ returnUrl }: SignInQuery): Promise<SignInForm> {
    return Promise.resolve({ returnUrl });
  }
}

@CommandHandler(SignInCommand)
export class SignInCommandHandler {
  constructor(private readonly db: Db) {}

  /** A real app would check a password here. */
  async execute({ userId }: SignInCommand): Promise<void> {
    if (await this.db.from(User).where({ id: userId }).exists()) return;
    throw new ValidationException({ userId: ['There is no such user.'] });
  }
}
