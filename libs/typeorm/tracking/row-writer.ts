import type { Outcome, Values } from '../dialects/dialect.js';
import { type Failure, failureOf, recordFailure } from '../failures/failure.js';
import { changesUsedKey, missingColumns, usersOf } from '../failures/probes.js';
import { selectList, Statement } from '../query/select.js';
import type { Column } from '../schema/column.js';
import { UNFIT } from '../schema/parsers.js';
import type { Session } from '../transactions/session.js';
import type { Changes, Entry } from './entry.js';

export interface NewRow {
  readonly entry: Entry;
  readonly values: Changes;
}

/** Sends the statements that write rows. */
export class RowWriter {
  constructor(private readonly session: Session) {}

  /** Answers the values that the database chose. */
  async insert(entry: Entry, values: Changes): Promise<Changes> {
    const { table } = entry;
    const { dialect } = this.session.store;
    const chosen = chosenOf({ entry, values });
    const sql = this.insertSql(entry, [...values.keys()], chosen, 1);
    const { rows, insertId } = await this.run(entry, sql, this.parameters(entry, values), values);
    if (dialect.canReturn) return valuesOf(chosen, rows[0]);
    const found: Changes = new Map();
    const counter = chosen.find(({ isCounter }) => isCounter);
    if (counter) found.set(counter, counter.read(insertId));
    const key = table.keys.map((column) => found.get(column) ?? values.get(column));
    const others = chosen.filter((column) => column !== counter);
    return new Map([...found, ...(await this.read(entry, others, key))]);
  }

  /** The same for rows with the same columns. If the database chooses any, one is a counter. */
  async insertMany(all: readonly NewRow[]): Promise<Changes[]> {
    const written = [...all[0].values.keys()];
    const chosen = chosenOf(all[0]);
    const parameters: unknown[] = [];
    for (const { entry, values } of all)
      parameters.push(...this.parameters(entry, values, written));
    const sql = this.insertSql(all[0].entry, written, chosen, all.length);
    const { rows } = await this.session.run(sql, parameters);
    const counter = chosen.findIndex(({ isCounter }) => isCounter);
    if (counter >= 0) rows.sort((a, b) => compareWhole(a[counter], b[counter]));
    return all.map((_, index) => valuesOf(chosen, rows[index]));
  }

  /** Answers the values of the columns that the database computes. */
  async update(entry: Entry, changes: Changes): Promise<Changes> {
    const { table } = entry;
    const written = [...changes.keys()];
    const guards = guardsOf(entry);
    const sql = this.sql(`U${guards.length}`, entry, written, (next) => {
      const assignments = written
        .map((column) => `${column.sql} = ${column.assigned(next())}`)
        .join(', ');
      return `UPDATE ${table.sql} SET ${assignments} WHERE ${equalities(guards, next)}`;
    });
    const parameters = [...this.parameters(entry, changes), ...storedParameters(entry, guards)];
    this.ensureFound(entry, await this.run(entry, sql, parameters, changes));
    const computed = table.columns.filter(({ metadata }) => metadata.asExpression);
    return computed[0] ? this.read(entry, computed, entry.stored(table.keys)) : new Map();
  }

  async delete(entry: Entry): Promise<void> {
    const { session } = this;
    const { table } = entry;
    for (const { junction, own, relation } of table.links) {
      if (!junction || !relation.isOwning) continue;
      const statement = new Statement(session.store.dialect);
      const matches = junction.near.map((name) => `${name} = ${statement.placeholder()}`);
      await session.run(
        `DELETE FROM ${junction.sql} WHERE ${matches.join(' AND ')}`,
        storedParameters(entry, own),
      );
    }
    const guards = guardsOf(entry);
    const sql = this.sql(
      `D${guards.length}`,
      entry,
      [],
      (next) => `DELETE FROM ${table.sql} WHERE ${equalities(guards, next)}`,
    );
    // The savepoint keeps the transaction alive to ask who uses the row.
    const { abortsOnError } = session.store.dialect;
    if (abortsOnError) await session.run('SAVEPOINT deletion');
    try {
      this.ensureFound(entry, await this.run(entry, sql, storedParameters(entry, guards)));
    } catch (error) {
      const failure = failureOf(error);
      if (failure?.kind !== 'inUse') throw error;
      if (abortsOnError) await session.run('ROLLBACK TO SAVEPOINT deletion');
      const usedBy = [...(failure.usedBy ?? []), ...(await usersOf(entry, session))];
      throw recordFailure(error as Error, { ...failure, usedBy });
    }
    if (abortsOnError) await session.run('RELEASE SAVEPOINT deletion');
  }

  private insertSql(entry: Entry, written: Column[], chosen: Column[], count: number): string {
    const { dialect } = this.session.store;
    return this.sql(`I${count}`, entry, written, (next) => {
      const names = written.map((column) => column.sql).join(', ');
      const row = (): string => written.map((column) => column.assigned(next())).join(', ');
      const rows = Array.from({ length: count }, () => `(${row()})`);
      const values = names ? `(${names}) VALUES ${rows.join(', ')}` : dialect.defaultRow;
      const returning = dialect.canReturn && chosen[0] ? ` RETURNING ${this.list(chosen)}` : '';
      return `INSERT INTO ${entry.table.sql} ${values}${returning}`;
    });
  }

  private async read(entry: Entry, columns: Column[], key: unknown[]): Promise<Changes> {
    if (columns.length === 0) return new Map();
    const { sql: from, keys } = entry.table;
    const sql = this.sql(
      'S',
      entry,
      columns,
      (next) => `SELECT ${this.list(columns)} FROM ${from} WHERE ${equalities(keys, next)}`,
    );
    const parameters = keys.map((column, i) => column.toParameter(key[i]));
    return valuesOf(columns, (await this.session.run(sql, parameters)).rows[0]);
  }

  private sql(
    verb: string,
    { table }: Entry,
    columns: Column[],
    compile: (next: () => string) => string,
  ): string {
    const { store } = this.session;
    return store.cached(`${verb}/${table.id}/${columns.map(({ index }) => index).join()}`, () => {
      const statement = new Statement(store.dialect);
      return compile(() => statement.placeholder());
    });
  }

  private list(columns: Column[]): string {
    return selectList(columns.map((column) => column.selected(column.sql)));
  }

  private parameters(entry: Entry, values: Changes, columns = [...values.keys()]): unknown[] {
    const parameters = columns.map((column) => column.toStored(values.get(column)) ?? null);
    if (!parameters.includes(UNFIT)) return parameters;
    const unfit = columns.filter((_, i) => parameters[i] === UNFIT).map(({ name }) => name);
    throw this.refusal(entry, { kind: 'unfit', columns: unfit });
  }

  private run(
    entry: Entry,
    sql: string,
    parameters: unknown[],
    values?: Changes,
  ): Promise<Outcome> | Outcome {
    const outcome = this.session.send(sql, parameters);
    if (!(outcome instanceof Promise)) return outcome;
    return outcome.catch(async (error: unknown) => {
      const failure = failureOf(error);
      if (!failure) throw error;
      const isUnnamed = failure.kind === 'missingReference' && !failure.columns && values;
      const columns = isUnnamed
        ? await missingColumns(entry, values, this.session)
        : failure.columns;
      const mayBeUsed = isUnnamed && columns?.length === 0 && entry.state !== 'new';
      const isUsed = mayBeUsed && (await changesUsedKey(sql, parameters, this.session));
      const kind = isUsed ? 'keyInUse' : failure.kind;
      throw recordFailure(error as Error, { ...failure, kind, columns, entity: entry.entity });
    });
  }

  private ensureFound(entry: Entry, { affected }: Outcome): void {
    if (affected === 0) throw this.refusal(entry, { kind: 'stale' });
  }

  private refusal({ entity, table }: Entry, failure: Failure): Error {
    const reason = failure.columns
      ? `its ${failure.columns.join(' and ')} cannot hold the value`
      : 'its row has changed';
    const { schema } = this.session.store;
    const error = new Error(`A ${table.name} was not saved, as ${reason}.`);
    return recordFailure(error, { ...failure, entity, schema, table: table.metadata.tableName });
  }
}

/** The columns whose values the database chooses. */
export function chosenOf({ entry, values }: NewRow): Column[] {
  return entry.table.columns.filter((column) => {
    const { isGenerated, default: initial, asExpression } = column.metadata;
    return !values.has(column) && (isGenerated || initial !== undefined || !!asExpression);
  });
}

function compareWhole(a: unknown, b: unknown): number {
  return typeof a === 'number'
    ? a - (b as number)
    : Number(BigInt(a as string) - BigInt(b as string));
}

/** The columns that must still hold what was loaded. */
function guardsOf({ table, values }: Entry): Column[] {
  const { keys, version } = table;
  return version && values[version.index] != null ? [...keys, version] : [...keys];
}

function storedParameters(entry: Entry, columns: readonly Column[]): unknown[] {
  return columns.map((column) => column.toParameter(entry.values[column.index]));
}

function equalities(columns: readonly Column[], next: () => string): string {
  return columns.map(({ sql }) => `${sql} = ${next()}`).join(' AND ');
}

function valuesOf(columns: Column[], row: Values): Changes {
  return new Map(columns.map((column, i) => [column, column.read(row[i])]));
}
