import { failureOf } from '../failures/failure.js';
import { textOf } from '../schema/column.js';
import type { Session } from '../transactions/session.js';
import type { Changes } from './entry.js';
import { chosenOf, type NewRow, type RowWriter } from './row-writer.js';

/** Fewer rows would not pay for the savepoint. */
const MIN_ROWS = 4;
const MAX_ROWS = 100;
/** Below every database's limit. */
const MAX_PARAMETERS = 30_000;
/** Keeps a statement well within MariaDB's packet size. */
const MAX_BYTES = 1_000_000;

/** New rows of one table, with the same columns, that wait to be one INSERT. */
export class InsertBatch {
  private rows: NewRow[] = [];
  private bytes = 0;

  constructor(
    private readonly session: Session,
    private readonly writer: RowWriter,
    private readonly done: (row: NewRow, chosen: Changes) => void,
  ) {}

  takes({ entry, values }: NewRow): boolean {
    const { length } = this.rows;
    if (length === 0) return true;
    const [first] = this.rows;
    const hasRoom =
      length < MAX_ROWS && (length + 1) * values.size <= MAX_PARAMETERS && this.bytes < MAX_BYTES;
    if (!hasRoom || entry.table !== first.entry.table || values.size !== first.values.size) {
      return false;
    }
    for (const column of values.keys()) if (!first.values.has(column)) return false;
    return true;
  }

  add(row: NewRow): void {
    this.rows.push(row);
    for (const value of row.values.values()) this.bytes += sizeOf(value);
  }

  async send(): Promise<void> {
    const { rows } = this;
    [this.rows, this.bytes] = [[], 0];
    const isWorthIt = rows.length >= MIN_ROWS && this.canBeMatched(rows[0]);
    const chosen = isWorthIt ? await this.together(rows) : undefined;
    for (const [index, row] of rows.entries()) {
      this.done(row, chosen?.[index] ?? (await this.writer.insert(row.entry, row.values)));
    }
  }

  /** RETURNING promises no order, so only a rising key tells which values are whose. */
  private canBeMatched(row: NewRow): boolean {
    const chosen = chosenOf(row);
    const hasCounter = chosen.some(({ isCounter }) => isCounter);
    const { canReturn } = this.session.store.dialect;
    return row.values.size > 0 && (chosen.length === 0 || (canReturn && hasCounter));
  }

  /** Undefined if it was refused. Sent one by one, the row that is to blame shows. */
  private async together(rows: NewRow[]): Promise<Changes[] | undefined> {
    const { session } = this;
    await session.run('SAVEPOINT batch');
    let chosen: Changes[] | undefined;
    try {
      chosen = await this.writer.insertMany(rows);
    } catch (error) {
      if ((failureOf(error)?.kind ?? 'busy') === 'busy') throw error;
      await session.run('ROLLBACK TO SAVEPOINT batch').catch(() => Promise.reject(error));
    }
    await session.run('RELEASE SAVEPOINT batch');
    return chosen;
  }
}

function sizeOf(value: unknown): number {
  if (typeof value === 'string' || value instanceof Uint8Array) return value.length;
  const isJson = typeof value === 'object' && value !== null && !(value instanceof Date);
  return isJson ? textOf(value).length : 0;
}
