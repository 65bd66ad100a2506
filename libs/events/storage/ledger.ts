import { Inject, Injectable } from '@nestjs/common';
import { EVENTS_SETTINGS, type EventsSettings } from '../options.js';
import { Subscriptions } from '../subscriptions.js';
import { and, type Clause, type Letter, OutboxTable } from './outbox-table.js';

const MAX_ERROR_LENGTH = 4000;

/**
 * The steps of a letter from pending to handled or dead. Each is one UPDATE that names what it
 * expects to find, so any number of processes can share the table with no locks.
 */
@Injectable()
export class Ledger {
  private routes?: Clause;

  constructor(
    private readonly table: OutboxTable,
    private readonly subscriptions: Subscriptions,
    @Inject(EVENTS_SETTINGS) private readonly settings: EventsSettings,
  ) {}

  /** The letters that this process could deliver now. A `running` one has outlived its lease. */
  due(state: 'pending' | 'running', limit: number): Promise<Letter[]> {
    return this.table.select(
      and(['state = ? AND due_at <= ?', state, Date.now()], this.known),
      limit,
    );
  }

  async find(id: number): Promise<Letter | undefined> {
    return (await this.table.select(['id = ?', id], 1))[0];
  }

  /** Counts the attempt before it is made, as it may end the process. False if another was first. */
  async claim(letter: Letter): Promise<boolean> {
    const set: Clause = ["state = 'running', attempts = attempts + 1, due_at = ?", this.leaseEnd];
    return (await this.table.update(set, unclaimed(letter))) > 0;
  }

  async renew(letter: Letter): Promise<void> {
    await this.table.update(['due_at = ?', this.leaseEnd], claimed(letter));
  }

  /** Call it in the handler's transaction. False if another attempt has committed. */
  async complete({ id }: Letter): Promise<boolean> {
    const set: Clause = ["state = 'handled', due_at = ?", Date.now()];
    return (await this.table.update(set, ["id = ? AND state <> 'handled'", id])) > 0;
  }

  /** With no `delay` there is no retry. */
  async fail(letter: Letter, reason: string, delay?: number): Promise<void> {
    await this.table.update(failure(reason, delay), claimed(letter));
  }

  /** Gives up on a letter that was not claimed. */
  async giveUp(letter: Letter, reason: string): Promise<boolean> {
    return (await this.table.update(failure(reason), unclaimed(letter))) > 0;
  }

  /** Takes a claim back, as if the attempt had not been made. */
  async release(letter: Letter): Promise<void> {
    const set: Clause = ["state = 'pending', attempts = attempts - 1, due_at = ?", Date.now()];
    await this.table.update(set, claimed(letter));
  }

  /** Leaves letters that were due at `time` to a queue, for as long as a lease. */
  async handOver(letters: readonly Letter[], time: number): Promise<void> {
    // By the key, in its order, so that two relays cannot deadlock.
    const ids = this.table.among(letters.map(({ id }) => id));
    const where = and(ids, ["state = 'pending' AND due_at <= ?", time]);
    await this.table.update(['due_at = ?', this.leaseEnd], where);
  }

  /** For a queue that may have lost its jobs. Retries come back by themselves, after their lease. */
  async takeBack(): Promise<void> {
    const now = Date.now();
    await this.table.inBatches(
      ["state = 'pending' AND due_at > ? AND attempts = 0", now],
      (batch) => this.table.update(['due_at = ?', now], batch),
    );
  }

  /** Deletes old handled letters. Answers how many were given up, as no process took them. */
  async sweep(isWanted: () => boolean): Promise<number> {
    const { table, settings } = this;
    const old: Clause = ["state = 'handled' AND due_at <= ?", Date.now() - settings.keepHandled];
    await table.inBatches(old, (batch) => table.delete(batch), isWanted);
    const [known, ...routes] = this.known;
    const unknown = and(
      ["state IN ('pending', 'running') AND due_at <= ?", Date.now() - settings.unknownAfter],
      [`NOT (${known})`, ...routes],
    );
    const reason =
      'No handler of this name takes this event in this version. If one of the two was renamed, ' +
      'add the old name to its option "formerly". Then retry.';
    return table.inBatches(unknown, (batch) => table.update(failure(reason), batch), isWanted);
  }

  private get known(): Clause {
    return (this.routes ??= this.table.routedTo([...this.subscriptions.routes.keys()]));
  }

  private get leaseEnd(): number {
    return Date.now() + this.settings.lease;
  }
}

function unclaimed({ id, attempts }: Letter): Clause {
  const isFree = "(state = 'pending' OR (state = 'running' AND due_at <= ?))";
  return [`id = ? AND attempts = ? AND ${isFree}`, id, attempts, Date.now()];
}

/** `letter` is the row as it was before the claim. */
function claimed({ id, attempts }: Letter): Clause {
  return ["id = ? AND attempts = ? AND state = 'running'", id, attempts + 1];
}

function failure(reason: string, delay?: number): Clause {
  // PostgreSQL stores no NUL.
  const text = reason.slice(0, MAX_ERROR_LENGTH).replaceAll('\0', '\uFFFD');
  const state = delay === undefined ? 'dead' : 'pending';
  return ['state = ?, due_at = ?, last_error = ?', state, Date.now() + (delay ?? 0), text];
}
