import { NotFoundException } from '@nestjs/common';
import { CommandHandler, QueryHandler } from '@nestjs/cqrs';
import { IsDate, IsInt, IsString, Max, Min } from 'class-validator';
import type { Outbox } from '../events/index.js';
import { redirect } from '../features/index.js';
import type { Page } from '../typeorm/index.js';
import type { Errand } from './access/errand.js';
import { AdminCommand, AdminQuery } from './messages.js';
import { page } from './pages/page.js';
import type { Call, SliceSpec } from './slices/slice-spec.js';

/** It has no payload, which could hold what the admin hides. */
class AdminDeadLetter {
  @IsInt() id: number;
  @IsString() eventId: string;
  @IsString() event: string;
  @IsString() handler: string;
  @IsInt() attempts: number;
  @IsString() error: string;
  @IsDate() failedAt: Date;
}

class ListDeadLetters extends AdminQuery<Page<AdminDeadLetter>> {
  @IsInt() @Min(1) page: number = 1;
  @IsInt() @Min(1) @Max(500) pageSize: number = 25;
}

class RetryDeadLetter extends AdminCommand {
  @IsInt() id: number;
}

class DiscardDeadLetter extends AdminCommand {
  @IsInt() id: number;
}

@QueryHandler(ListDeadLetters)
class ListDeadLettersHandler {
  async execute(query: ListDeadLetters): Promise<Page<AdminDeadLetter>> {
    const found = await outboxOf(query.$context).deadLetters(query);
    const items = found.items.map(({ id, eventId, event, handler, attempts, error, failedAt }) =>
      Object.assign(new AdminDeadLetter(), {
        id,
        eventId,
        event,
        handler,
        attempts,
        error,
        failedAt,
      }),
    );
    return { ...found, items };
  }
}

@CommandHandler(RetryDeadLetter)
class RetryDeadLetterHandler {
  async execute({ $context, id }: RetryDeadLetter): Promise<void> {
    if (!(await outboxOf($context).retry(id))) throw gone();
  }
}

@CommandHandler(DiscardDeadLetter)
class DiscardDeadLetterHandler {
  async execute({ $context, id }: DiscardDeadLetter): Promise<void> {
    if (!(await outboxOf($context).discard(id))) throw gone();
  }
}

export const DEAD_LETTER_HANDLERS = [
  ListDeadLettersHandler,
  RetryDeadLetterHandler,
  DiscardDeadLetterHandler,
];

export function deadLetterSlices(): SliceSpec[] {
  const scopes = ['outbox'] as const;
  const list = { scopes, path: 'dead-letters', query: ListDeadLetters };
  const retry = { scopes, path: 'dead-letters/:id/retry', command: RetryDeadLetter };
  const discard = { scopes, path: 'dead-letters/:id', command: DiscardDeadLetter };
  return [
    { ...list, face: 'page', folder: 'dead-letters/index', view: 'dead-letters', act: show },
    { ...retry, face: 'page', folder: 'dead-letters/retry', view: false, act: retryAndReturn },
    { ...list, face: 'api', folder: 'api/dead-letters/list', result: { page: AdminDeadLetter } },
    { ...retry, face: 'api', folder: 'api/dead-letters/retry', result: null },
    { ...discard, face: 'api', folder: 'api/dead-letters/delete', result: null },
  ];
}

async function show(query: ListDeadLetters, call: Call): Promise<object> {
  return page(call, await call.errand.send(query), [], { isOutbox: true });
}

async function retryAndReturn(command: RetryDeadLetter, { errand, urls }: Call): Promise<object> {
  await errand.send(command);
  return redirect(urls.to('dead-letters/index')).flash('It will be tried again.');
}

function outboxOf({ access: { catalog } }: Errand): Outbox {
  if (catalog.outbox) return catalog.outbox;
  throw new NotFoundException('This app has no outbox.');
}

function gone(): NotFoundException {
  return new NotFoundException('This dead letter does not exist.');
}
