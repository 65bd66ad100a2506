import type { EntityManager, EntityMetadata, ObjectLiteral, QueryRunner } from 'typeorm';
import type { Column } from '../schema/column.js';
import type { Table } from '../schema/table.js';
import type { Store } from '../store.js';
import type { RunQuery } from '../transactions/guest-runner.js';
import { copyOf } from './entry.js';
import { RowChange } from './row-change.js';

type Broadcaster = QueryRunner['broadcaster'];
type Result = Parameters<Broadcaster['broadcastAfterInsertEvent']>[0];
type Row = ObjectLiteral | undefined;

const MAY_NOT_INSERT = /\bINSERT IGNORE\b|\bON (CONFLICT|DUPLICATE KEY)\b/;

/**
 * Reports what a runner's repositories write to watched tables. A subscriber could do that, but it
 * would slow every statement down, and hear again what `Db` tells the app's own subscribers.
 */
export function watchRepositories(
  runner: QueryRunner,
  store: Store,
  report: (changes: RowChange[]) => Promise<void> | void,
): void {
  const original = runner.broadcaster;
  const query = runner.query.bind(runner) as RunQuery;
  const batches = new WeakMap<Result, RowChange[]>();
  let isUpsert = false;

  const note = (
    result: Result,
    { target }: EntityMetadata,
    describe: (table: Table) => RowChange | undefined,
  ): void => {
    const table = store.schema.find(target);
    const change = table && store.watched.has(table) && describe(table);
    if (!change || batches.get(result)?.push(change)) return;
    batches.set(result, [change]);
    // TypeORM announces all the rows of a write in one go, and then waits for these promises.
    result.promises.push(Promise.resolve().then(() => report(batches.get(result)!)));
  };
  const removal =
    (
      name: 'broadcastAfterRemoveEvent' | 'broadcastAfterSoftRemoveEvent',
    ): Broadcaster[typeof name] =>
    (result, metadata, entity, stored, id) => {
      original[name](result, metadata, entity, stored, id);
      note(
        result,
        metadata,
        (table) => new RowChange('deleted', table, valuesOf(table, stored, entity, id)),
      );
    };
  const overrides: Partial<Broadcaster> = {
    // This is the way of `Db`'s own writes, and of bulk writes, which name no rows.
    broadcast: original.broadcast.bind(original),
    broadcastAfterInsertEvent(result, metadata, entity, id) {
      original.broadcastAfterInsertEvent(result, metadata, entity, id);
      if (isUpsert) return;
      note(
        result,
        metadata,
        (table) => new RowChange('inserted', table, valuesOf(table, entity, id)),
      );
    },
    broadcastAfterUpdateEvent(result, metadata, entity, stored, columns = [], relations = []) {
      original.broadcastAfterUpdateEvent(result, metadata, entity, stored, columns, relations);
      const written = [...columns, ...relations.flatMap(({ joinColumns }) => joinColumns)];
      note(result, metadata, (table) => updateOf(table, entity, stored, written));
    },
    broadcastAfterRecoverEvent(result, metadata, entity, stored, id) {
      original.broadcastAfterRecoverEvent(result, metadata, entity, stored, id);
      note(result, metadata, (table) =>
        updateOf(table, entity, stored, [metadata.deleteDateColumn]),
      );
    },
    broadcastAfterRemoveEvent: removal('broadcastAfterRemoveEvent'),
    broadcastAfterSoftRemoveEvent: removal('broadcastAfterSoftRemoveEvent'),
  };
  const followed: RunQuery = (sql, ...rest) => {
    if (/^(\/\*.*?\*\/ )?INSERT /s.test(sql)) isUpsert = MAY_NOT_INSERT.test(sql);
    return query(sql, ...rest);
  };
  const broadcaster = Object.assign(Object.create(original) as Broadcaster, overrides);
  Object.assign(runner, { query: followed, broadcaster });
}

/** Unlike `save()`, `insert()` begins no transaction, which its events need. Returns the way back. */
export function insertInTransaction(manager: EntityManager, store: Store): () => void {
  const bare = manager.insert.bind(manager);
  const insert: EntityManager['insert'] = (target, rows) =>
    !store.scopes.current && store.watched.has(store.schema.find(target)!)
      ? manager.transaction((inner) => inner.insert(target, rows))
      : bare(target, rows);
  Object.assign(manager, { insert });
  return () => Reflect.deleteProperty(manager, 'insert');
}

function updateOf(
  table: Table,
  entity: Row,
  stored: Row,
  written: unknown[],
): RowChange | undefined {
  if (!entity || !stored) return undefined;
  const [before, values] = [valuesOf(table, stored), valuesOf(table, entity, stored)];
  const changed = table.columns.filter(
    (column) =>
      written.includes(column.metadata) &&
      column.metadata.isUpdate &&
      (before[column.index] === undefined ||
        column.fingerprint(before[column.index]) !== column.fingerprint(values[column.index])),
  );
  return changed[0] && new RowChange('updated', table, values, before, changed);
}

/** Each column's value, from the first of the rows that has one. */
function valuesOf({ columns }: Table, ...rows: Row[]): unknown[] {
  return columns.map((column) => {
    for (const row of rows) {
      const value: unknown = row && column.metadata.getEntityValue(row);
      if (value !== undefined) return asDbReads(column, value);
    }
    return undefined;
  });
}

function asDbReads(column: Column, value: unknown): unknown {
  // A function stands for SQL, whose result is not known.
  if (typeof value === 'function') return undefined;
  if (typeof value === 'object') return value && copyOf(value);
  const isNumber = column.kind === 'decimal' || column.kind === 'bigint';
  return isNumber && !column.metadata.transformer ? column.read(String(value)) : value;
}
