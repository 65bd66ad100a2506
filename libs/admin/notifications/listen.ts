import { HttpException } from '@nestjs/common';
import { QueryHandler } from '@nestjs/cqrs';
import { AdminQuery } from '../messages.js';

/** What an ordinary request to the WebSocket's address sends. */
export class Listen extends AdminQuery {}

@QueryHandler(Listen)
export class ListenHandler {
  async execute(): Promise<never> {
    throw new HttpException('This address takes a WebSocket connection.', 426);
  }
}
