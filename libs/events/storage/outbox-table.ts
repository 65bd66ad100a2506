import { setImmediate } from 'node:timers/promises';
import { SetupError } from '../../common/index.js';
import type { Store } from '../../typeorm/index.js';
import { CreateOutboxTable, OUTBOX_TABLE } from './migration.js';

export type State = 'pending' | 'running' | 'handled' | 'dead';

/** One event for one handler. */
export interface NewLetter {
  readonly eventId: string;
  readonly event: string;
  readonly version: number;
  readonly payload: string;
  readonly handler: string;
  readonly raisedAt: number;
}

export interface Letter extends NewLetter {
  readonly id: number;
  readonly state: State;
  /** When it is to be tried, when its lease ends, or when it was handled or given up. */
  readonly dueAt: number;
  readonly attempts: number;
  readonly error: string | null;
}

/** SQL with a `?` for each of the values that follow it. */
export type Clause = readonly [sql: string, ...values: unknown[]];

const WRITTEN =
  'event_id, event_name, version, payload, handler_name, raised_at, state, due_at, attempts';
const ROWS_PER_BATCH = 500;
const ROWS_PER_INSERT = 100;
/** Keeps a statement well within MariaDB's packet size. */
const CHARACTERS_PER_INSERT = 500_000;

/** The statements on the outbox. Each joins the open unit of work, if there is one. */
export class OutboxTable {
  private readonly name: string;

  constructor(readonly store: Store) {
    const { driver, options } = store.dataSource;
    const { schema } = options as { schema?: string };
    this.name = [schema ?? [], OUTBOX_TABLE]
      .flat()
      .map((part) => driver.escape(part))
      .join('.');
  }

  /** Fails unless the table is there. A data source with `synchronize` gets it made. */
  async ensure(): Promise<void> {
    const { dataSource } = this.store;
    if (dataSource.options.synchronize) {
      const runner = dataSource.createQueryRunner();
      await new CreateOutboxTable().up(runner).finally(() => runner.release());
    }
    await this.select(['1 = 0'], 1).catch((cause: Error) => {
      throw new SetupError(
        `The outbox could not be read: ${cause.message}. If the table ${OUTBOX_TABLE} is missing, ` +
          "add CreateOutboxTable to the data source's migrations and run them.",
        { cause },
      );
    });
  }

  async insert(letters: readonly NewLetter[]): Promise<void> {
    let rows: unknown[][] = [];
    let size = 0;
    for (const [index, letter] of letters.entries()) {
      const { eventId, event, version, payload, handler, raisedAt } = letter;
      rows.push([eventId, event, version, payload, handler, raisedAt, raisedAt]);
      size += payload.length;
      const hasRoom = rows.length < ROWS_PER_INSERT && size < CHARACTERS_PER_INSERT;
      if (hasRoom && index < letters.length - 1) continue;
      const values = rows.map(() => "(?, ?, ?, ?, ?, ?, 'pending', ?, 0)").join(', ');
      await this.run(`INSERT INTO ${this.name} (${WRITTEN}) VALUES ${values}`, rows.flat());
      [rows, size] = [[], 0];
    }
  }

  /** Those that were due first come first. */
  async select([where, ...values]: Clause, limit: number, offset = 0): Promise<Letter[]> {
    const { rows } = await this.run(
      `SELECT ${WRITTEN}, id, last_error FROM ${this.name} WHERE ${where} ` +
        `ORDER BY due_at, id LIMIT ${limit} OFFSET ${offset}`,
      values,
    );
    return rows.map(letterOf);
  }

  async count(state: State): Promise<number> {
    const { rows } = await this.run(`SELECT COUNT(*) FROM ${this.name} WHERE state = ?`, [state]);
    return Number(rows[0][0]);
  }

  /** Answers how many rows matched. */
  async update([set, ...changes]: Clause, [where, ...values]: Clause): Promise<number> {
    const sql = `UPDATE ${this.name} SET ${set} WHERE ${where}`;
    return (await this.run(sql, [...changes, ...values])).affected!;
  }

  async delete([where, ...values]: Clause): Promise<number> {
    return (await this.run(`DELETE FROM ${this.name} WHERE ${where}`, values)).affected!;
  }

  /**
   * Hands `write` the rows that match, a batch at a time, until it has changed them all. It writes
   * by key, as on MariaDB a write to a range would keep commands from adding rows.
   */
  async inBatches(
    where: Clause,
    write: (batch: Clause) => Promise<number>,
    isWanted = (): boolean => true,
  ): Promise<number> {
    const [sql, ...values] = where;
    const select = `SELECT id FROM ${this.name} WHERE ${sql} LIMIT ${ROWS_PER_BATCH}`;
    let total = 0;
    while (isWanted()) {
      const ids = (await this.run(select, values)).rows.map(([id]) => Number(id));
      const count = ids.length > 0 ? await write(and(this.among(ids), where)) : 0;
      total += count;
      // A transaction's snapshot would go on showing rows that others have changed.
      if (count === 0 || ids.length < ROWS_PER_BATCH) break;
      await setImmediate();
    }
    return total;
  }

  among(ids: readonly number[]): Clause {
    const { dialect } = this.store;
    return [dialect.isIn('id', '?', 'integer'), dialect.list(ids)];
  }

  /** The rows whose `routeOf()` is among these. */
  routedTo(routes: readonly string[]): Clause {
    const { dialect } = this.store;
    const route = dialect.concat(['event_name', "' '", 'version', "' '", 'handler_name']);
    return routes[0] ? [dialect.isIn(route, '?', 'text'), dialect.list(routes)] : ['1 = 0'];
  }

  private run(sql: string, values: unknown[]): ReturnType<Store['run']> {
    const { store } = this;
    let index = 0;
    return store.run(
      sql.replaceAll('?', () => store.dialect.placeholder(index++)),
      values,
    );
  }
}

export function and(...clauses: Clause[]): Clause {
  return [clauses.map(([sql]) => sql).join(' AND '), ...clauses.flatMap((one) => one.slice(1))];
}

/** All that a process must know to deliver a letter. */
export function routeOf(letter: Pick<Letter, 'event' | 'version' | 'handler'>): string {
  return `${letter.event} ${letter.version} ${letter.handler}`;
}

function letterOf(row: readonly unknown[]): Letter {
  const [eventId, event, version, payload, handler, raisedAt, state, dueAt, attempts, id, error] =
    row;
  const texts = { eventId, event, payload, handler, state, error } as Letter;
  return {
    ...texts,
    id: Number(id),
    version: Number(version),
    raisedAt: Number(raisedAt),
    dueAt: Number(dueAt),
    attempts: Number(attempts),
  };
}
