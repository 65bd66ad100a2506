import { Req } from '@nestjs/common';
import { Command, CommandHandler } from '@nestjs/cqrs';
import type { Request } from 'express';
import { Feature, redirect } from 'nestjs-feature-folders';
import { promisify } from 'node:util';

export class SignOutCommand extends Command<void> {}

@CommandHandler(SignOutCommand)
export class SignOutHandler {
  async execute() {}
}

@Feature({ command: SignOutCommand, api: false })
export class SignOutController {
  async action(_command: SignOutCommand, @Req() request: Request) {
    await promisify(request.logOut).call(request, {});
    return redirect('/');
  }
}
