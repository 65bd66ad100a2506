import type { QueryRunner } from 'typeorm';
import { SetupError } from '../../common/index.js';

export type RunQuery = (
  sql: string,
  parameters?: unknown[],
  structured?: boolean,
) => Promise<unknown>;

/** An open transaction that other query runners can join. */
export interface Host {
  isOpen(): boolean;
  /** Whether a statement may as well run outside it. */
  letsBy?(sql: string): boolean;
  query: RunQuery;
  connect(): Promise<unknown>;
}

let savepointCount = 0;

/**
 * Sends a new runner's statements through `host` for as long as that is open. Its own
 * transactions become savepoints there.
 */
export function asGuest(runner: QueryRunner, host: Host): QueryRunner {
  const query = runner.query.bind(runner) as RunQuery;
  const connect = runner.connect.bind(runner);
  const start = runner.startTransaction.bind(runner);
  const commit = runner.commitTransaction.bind(runner);
  const rollback = runner.rollbackTransaction.bind(runner);
  const savepoints: string[] = [];
  let isActive = false;
  Object.defineProperty(runner, 'isTransactionActive', {
    get: () => isActive || host.isOpen(),
    set: (value: boolean) => (isActive = value),
  });
  const overrides = {
    query: (...args: Parameters<RunQuery>) =>
      host.isOpen() && !host.letsBy?.(args[0]) ? host.query(...args) : query(...args),
    connect: () => (host.isOpen() ? host.connect() : connect()),
    async startTransaction(...args: Parameters<typeof start>) {
      if (!host.isOpen()) return start(...args);
      savepoints.push(`guest_${savepointCount++}`);
      await host.query(`SAVEPOINT ${savepoints.at(-1)}`);
    },
    async commitTransaction() {
      // Not released, as that would also drop the later savepoints of work that runs beside it.
      if (!savepoints.pop() && !host.isOpen()) await commit();
    },
    async rollbackTransaction() {
      const savepoint = savepoints.pop();
      if (!host.isOpen()) return rollback();
      if (savepoint) await host.query(`ROLLBACK TO SAVEPOINT ${savepoint}`);
    },
  };
  return Object.assign(runner, overrides);
}

const COMMENTS_AND_TEXTS = /\/\*.*?\*\/|--[^\n]*|'[^']*'|"[^"]*"|`[^`]*`/gs;
const WRITE =
  /^\s*(insert|update|delete|replace|merge|truncate|create|alter|drop)\b|^\s*with\b.*[()]\s*(insert|update|delete|merge)\s/is;

/** Makes a runner refuse writes while `applies()`. */
export function asReader(runner: QueryRunner, applies: () => boolean): QueryRunner {
  const query = runner.query.bind(runner) as RunQuery;
  const guarded: RunQuery = async (sql, ...rest) => {
    const mayWrite = applies() && !sql.startsWith('SELECT ');
    if (mayWrite && WRITE.test(sql.replace(COMMENTS_AND_TEXTS, ' '))) throw writeInQuery();
    return query(sql, ...rest);
  };
  return Object.assign(runner, { query: guarded });
}

export function writeInQuery(what = 'write to the database'): SetupError {
  return new SetupError(
    `A query must not ${what}. Move that into a command, or wrap it in db.transaction().`,
  );
}
