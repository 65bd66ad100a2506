import { Req, UseGuards } from '@nestjs/common';
import { Command, CommandHandler } from '@nestjs/cqrs';
import { Throttle } from '@nestjs/throttler';
import { IsString } from 'class-validator';
import type { Request } from 'express';
import { Feature, redirect, ValidationException } from 'nestjs-feature-folders';
import { promisify } from 'node:util';
import { PasswordGuard } from '../../../auth.js';

export class SignInCommand extends Command<void> {
  @IsString() username: string;
  @IsString() password: string;
}

@CommandHandler(SignInCommand)
export class SignInHandler {
  async execute() {}
}

@Feature({ command: SignInCommand })
export class SignInController {
  @UseGuards(PasswordGuard)
  @Throttle({ default: { limit: 5, ttl: 60_000 } })
  async action(_command: SignInCommand, @Req() request: Request & { candidate?: Express.User }) {
    if (!request.candidate) throw new ValidationException({ '': ['Wrong name or password.'] });
    await promisify(request.logIn).call(request, request.candidate, { session: true });
    return redirect('/').flash('Welcome.');
  }
}
