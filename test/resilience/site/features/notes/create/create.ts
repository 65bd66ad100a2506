import { Inject, UseGuards } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { Command, CommandHandler } from '@nestjs/cqrs';
import { Length } from 'class-validator';
import { Feature, MediatedController } from 'nestjs-feature-folders';
import { SignedInGuard } from '../../../auth.js';

export class CreateNote extends Command<object> {
  @Length(1, 50) text: string;
}

@CommandHandler(CreateNote)
export class CreateNoteHandler {
  constructor(@Inject(REQUEST) private readonly request: { user: { name: string } }) {}

  async execute() {
    return { id: 1, author: this.request.user.name };
  }
}

@UseGuards(SignedInGuard)
@Feature({ command: CreateNote })
export class CreateNoteController extends MediatedController {}
