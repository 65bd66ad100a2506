import { createHash } from 'node:crypto';
import { QueryFailedError } from 'typeorm';
import { SetupError } from '../../common/index.js';
import type { Row, Values } from '../dialects/dialect.js';
import { columnExpression, type Ordering, sortedSql } from './expressions.js';
import type { Node } from './select.js';
import type { Selection } from './selection.js';

/** Finds the rows beyond a cursor, which holds a direction and a row's sorted values. */
export class Keyset {
  readonly isBackward: boolean;
  /** In the direction of reading, and ending in the key. */
  readonly orderings: readonly Ordering[];
  /** Empty to start at an end of the list. */
  private readonly values: Values;
  /** Tells the cursors of one order from those of another. */
  private readonly mark: string;

  constructor(
    private readonly selection: Selection,
    cursor: string | null | undefined,
  ) {
    const orderings = fullOrder(selection);
    const sortedBy = `${selection.table.name}${selection.state.sortedBy}`;
    this.mark = createHash('sha256').update(sortedBy).digest('base64url').slice(0, 6);
    const [mark, isBackward, ...values] = cursor ? decode(cursor) : [this.mark, false];
    const isValid =
      mark === this.mark &&
      (values.length === 0 || values.length === orderings.length) &&
      values.every((value, i) => fits(value, orderings[i]));
    if (!isValid) throw this.refusal();
    this.isBackward = isBackward === true;
    this.orderings = orderings.map(({ expression, descending }) => ({
      expression,
      descending: descending !== this.isBackward,
    }));
    this.values = values.map((value, i) =>
      value !== null && orderings[i].expression.kind === 'bigint' ? BigInt(value as string) : value,
    );
  }

  get isAtEnd(): boolean {
    return this.values.length === 0;
  }

  /** Equal for cursors that give the same SQL. */
  get shape(): string {
    return `K${this.isBackward}${this.values.map((value) => value === null).join()}`;
  }

  /** Each value is compared twice, but for the last. */
  get parameters(): unknown[] {
    const last = this.values.length - 1;
    return this.values.flatMap((value, i) =>
      value === null ? [] : i === last ? [value] : [value, value],
    );
  }

  selected(root: Node): string[] {
    return this.orderings.map(({ expression }) =>
      root.dialect.exact(sortedSql(root, expression), expression.kind),
    );
  }

  /** `a >= ? AND (a > ? OR ...)` lets an index on the first value skip to the cursor. */
  conditions(root: Node): string[] {
    const from = (i: number): string =>
      i === this.values.length - 1
        ? this.beyond(root, i, '')
        : `(${this.beyond(root, i, '=')} AND (${this.beyond(root, i, '')} OR ${from(i + 1)}))`;
    return this.isAtEnd ? [] : [from(0)];
  }

  /** With no row, the cursor starts at an end of the list. */
  cursorAt(row: Values | undefined, isBackward: boolean): string {
    const values = row?.slice(-this.orderings.length) ?? [];
    return Buffer.from(JSON.stringify([this.mark, isBackward, ...values])).toString('base64url');
  }

  /** A cursor is client input, so a value that the database cannot read is a 400. */
  explain(error: unknown): unknown {
    if (this.isAtEnd || !(error instanceof QueryFailedError)) return error;
    const { dialect } = this.selection.store;
    return dialect.isBadValue?.(error.driverError as Row) ? this.refusal() : error;
  }

  /** Null is less than any value. */
  private beyond(root: Node, index: number, orEqual: '=' | ''): string {
    const { expression, descending } = this.orderings[index];
    const sql = sortedSql(root, expression);
    if (this.values[index] === null) {
      if (descending) return orEqual ? `${sql} IS NULL` : '1 = 0';
      return orEqual ? '1 = 1' : `${sql} IS NOT NULL`;
    }
    const test = `${sql} ${descending ? '<' : '>'}${orEqual} ${root.select.statement.placeholder()}`;
    return descending && expression.nullable ? `(${test} OR ${sql} IS NULL)` : test;
  }

  private refusal(): Error {
    return this.selection.invalid('cursor', 'invalid');
  }
}

function fullOrder({ state: { table, orderings, builder } }: Selection): Ordering[] {
  if (table.keys.length === 0 || (builder && orderings.length === 0)) {
    throw new SetupError(
      'toCursorPage() needs an entity with a key and, after a query builder, an orderBy().',
    );
  }
  const keys = table.keys.map((key) => ({ expression: columnExpression(key), descending: false }));
  const all = [...orderings, ...keys];
  if (all.some(({ expression }) => ['json', 'binary', 'other'].includes(expression.kind))) {
    throw new SetupError(
      `toCursorPage() cannot sort ${table.name} by JSON, bytes or a value of no known type. ` +
        'Sort by another member, or give m.sql() a type.',
    );
  }
  return all;
}

function decode(cursor: string): unknown[] {
  try {
    return [JSON.parse(Buffer.from(cursor, 'base64url').toString()) as unknown].flat();
  } catch {
    return [];
  }
}

function fits(value: unknown, { expression: { kind, nullable } }: Ordering): boolean {
  if (value === null) return nullable;
  if (typeof value !== 'string' && !Number.isFinite(value)) return false;
  if (kind !== 'bigint') return true;
  return (
    /^-?\d{1,19}$/.test(String(value)) &&
    BigInt.asIntN(64, BigInt(value as string)) === BigInt(value as string)
  );
}
