import { Injectable } from '@nestjs/common';
import { inspect } from 'node:util';
import { type Page, pageNumbersOf, type PageRequest } from '../typeorm/index.js';
import { EventDelivery } from './delivery/event-delivery.js';
import { type Clause, type Letter, OutboxTable } from './storage/outbox-table.js';

/** An event that one handler will not be given again, unless it is retried. */
export interface DeadLetter {
  /** What `retry()` and `discard()` take. */
  id: number;
  eventId: string;
  /** The event's stored name. */
  event: string;
  version: number;
  /** The event's fields, as the JSON that is stored. */
  payload: string;
  /** The handler's stored name. */
  handler: string;
  attempts: number;
  error: string;
  raisedAt: Date;
  failedAt: Date;
}

/** Shows and mends the events that wait for after-commit handlers. Its writes join a command. */
@Injectable()
export class Outbox {
  /** @internal */
  constructor(
    private readonly table: OutboxTable,
    private readonly delivery: EventDelivery,
  ) {}

  /** How many deliveries are still to be made, and how many were given up: for a health check. */
  async counts(): Promise<{ waiting: number; dead: number }> {
    const { table } = this;
    const waiting = (await table.count('pending')) + (await table.count('running'));
    return { waiting, dead: await table.count('dead') };
  }

  /**
   * The oldest failure comes first.
   * @example
   * const { items, total } = await outbox.deadLetters({ page: 1, pageSize: 50 });
   */
  async deadLetters(request: PageRequest = {}): Promise<Page<DeadLetter>> {
    const { page, pageSize, offset } = pageNumbersOf(request, this.table.store.messages);
    const total = await this.table.count('dead');
    const limit = Math.min(pageSize, total - offset);
    const letters = limit > 0 ? await this.table.select(["state = 'dead'"], limit, offset) : [];
    const items = letters.map(deadLetterOf);
    return { items, page, pageSize, total, pageCount: Math.ceil(total / pageSize) };
  }

  /** Gives a dead letter a new set of attempts. False if there is none with that id. */
  async retry(id: number): Promise<boolean> {
    return (await this.revive(dead(id))) > 0;
  }

  /** Retries each dead letter, and answers how many there were. */
  retryAll(): Promise<number> {
    const all: Clause = ["state = 'dead' AND due_at <= ?", Date.now()];
    return this.table.inBatches(all, (batch) => this.revive(batch));
  }

  /** Deletes a dead letter for good. False if there is none with that id. */
  async discard(id: number): Promise<boolean> {
    return (await this.table.delete(dead(id))) > 0;
  }

  private async revive(where: Clause): Promise<number> {
    const set: Clause = ["state = 'pending', attempts = 0, due_at = ?", Date.now()];
    const count = await this.table.update(set, where);
    const unit = this.table.store.scopes.current?.unit;
    if (unit) unit.afterCommit(() => this.delivery.wake());
    else this.delivery.wake();
    return count;
  }
}

function dead(id: number): Clause {
  if (Number.isSafeInteger(id)) return ["id = ? AND state = 'dead'", id];
  throw new TypeError(`The id of a dead letter is a whole number, not ${inspect(id)}.`);
}

function deadLetterOf(letter: Letter): DeadLetter {
  const { id, eventId, event, version, payload, handler, attempts } = letter;
  const times = { raisedAt: new Date(letter.raisedAt), failedAt: new Date(letter.dueAt) };
  const error = letter.error ?? '';
  return { id, eventId, event, version, payload, handler, attempts, error, ...times };
}
