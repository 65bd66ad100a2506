import type { QueryRunner } from 'typeorm';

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
