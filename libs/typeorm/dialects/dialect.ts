import type { Failure } from '../failures/failure.js';
import type { ColumnMetadata, ValueKind } from '../schema/value-kind.js';

export type Row = Record<string, unknown>;

/** A row by position, which is faster to make and to read than one by name. */
export type Values = readonly unknown[];

/** What one of our own statements gave. */
export interface Outcome {
  readonly rows: Values[];
  readonly affected?: number;
  readonly insertId?: unknown;
}

/** Our statements name their columns `c0`, `c1` and so on, so a row's keys are in order. */
export function byPosition(rows: unknown): Values[] {
  return (rows as Row[]).map((row) => Object.values(row));
}

/** A statement that failed, with a way to ask its connection why. */
export interface FailedStatement {
  readonly error: Readonly<Record<string, unknown>>;
  readonly sql: string;
  /** The table that it writes to. */
  readonly table?: string;
  readonly isDelete: boolean;
  /** Absent if the caller can find the offending key by itself. */
  readonly repeat?: () => unknown;
  ask(sql: string, parameters?: unknown[]): Promise<Row[]>;
}

/** All that differs between databases. */
export interface Dialect {
  /** All callers share one connection. */
  readonly hasOneConnection: boolean;
  /** `INSERT ... RETURNING` works. */
  readonly canReturn: boolean;
  /** Any failed statement spoils its transaction. */
  readonly abortsOnError: boolean;
  /** What follows the table's name to insert a row of defaults. */
  readonly defaultRow: string;
  /** The isolation level under which a read after a lock sees the latest rows. */
  readonly lockingIsolation?: 'READ COMMITTED';
  /** Lists the `owner` table and `name` of each column that keeps a table's rows from deletion. */
  readonly restrictingColumns: string;
  /** Converts the values of a spatial column from and to what TypeORM gives an entity. */
  readonly spatial?: Record<'read' | 'write', (sql: string, column: ColumnMetadata) => string>;
  placeholder(index: number): string;
  literal(text: string): string;
  bitsOf(type: string): number;
  bigint(value: bigint): unknown;
  /** Selects a value so that the driver does not change it. */
  select(sql: string, kind: ValueKind): string;
  /** Selects a value as text or a number that, sent back, compares as equal. */
  exact(sql: string, kind: ValueKind): string;
  text(sql: string, kind: ValueKind): string;
  concat(texts: readonly string[]): string;
  /** Lets a parameter be any number, whatever it is compared with. */
  anyNumber(placeholder: string): string;
  /** The least and the greatest spelling of a value, where rows may spell it in several ways. */
  spellings?(parameter: unknown, kind: ValueKind): [unknown, unknown] | undefined;
  /** Tests against a list that is one parameter, so that its length does not change the SQL. */
  isIn(sql: string, placeholder: string, kind: ValueKind): string;
  list(values: readonly unknown[]): unknown;
  /** Tests a text against `pattern()`. */
  matches(sql: string, placeholder: string): string;
  /** Finds these characters in a row; each entry lists the forms that one may take. */
  pattern(characters: readonly string[][]): string;
  /** Nulls come first in ascending order. */
  order(sql: string, descending: boolean, nullable: boolean): string;
  lock(alias: string): string;
  /** The error says that a parameter is not of its type. Others compare whatever they get. */
  isBadValue?(error: Row): boolean;
  diagnose(statement: FailedStatement): Promise<Failure | undefined> | Failure | undefined;
}

export function quoted(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export function regularExpression(characters: readonly string[][]): string {
  const escape = (character: string): string => character.replace(/[\\^$.|?*+()[\]{}]/, '\\$&');
  return characters.map((forms) => (forms[1] ? `[${forms.join('')}]` : escape(forms[0]))).join('');
}

export function bitsOf(type: string): number {
  if (/big|8/.test(type)) return 64;
  return { tinyint: 8, smallint: 16, int2: 16, mediumint: 24 }[type] ?? 32;
}
