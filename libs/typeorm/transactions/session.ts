import { QueryFailedError, type QueryResult, type QueryRunner } from 'typeorm';
import type { Row } from '../dialects/dialect.js';
import { recordFailure } from '../failures/failure.js';
import type { Store } from '../store.js';
import type { Host } from './guest-runner.js';
import type { Unit } from './unit.js';

const WRITTEN_TABLE =
  /^\s*(?:\/\*.*?\*\/\s*)?(insert\b.*?\binto|update|delete\s+from)\s+(?:\S+?\.)?["`]?([^"`\s(]+)/is;

/** A unit's transaction on one data source. Its statements run one at a time. */
export class Session implements Host {
  private runner?: QueryRunner;
  private begun?: Promise<QueryRunner>;
  private queue: Promise<unknown> = Promise.resolve();
  /** The error after which the database will not commit, unless a savepoint undoes it. */
  private spoiled?: { error: unknown };

  constructor(
    readonly store: Store,
    private readonly unit: Unit,
  ) {}

  isOpen(): boolean {
    return this.unit.isOpen;
  }

  async connect(): Promise<unknown> {
    return (await this.begin()).connect();
  }

  /** A statement of a repository or a query builder. */
  query(sql: string, parameters?: unknown[], structured?: boolean): Promise<unknown> {
    return this.enqueue(sql, parameters, structured, true);
  }

  /** A statement of our own. */
  run(sql: string, parameters?: readonly unknown[]): Promise<QueryResult<Row>> {
    return this.enqueue(sql, parameters as unknown[], true, false) as Promise<QueryResult<Row>>;
  }

  /** Waits for the statements that were sent, and fails if they rule out a commit. */
  async settle(): Promise<void> {
    await this.queue;
    if (this.spoiled) throw this.spoiled.error;
  }

  async commit(): Promise<void> {
    const { runner } = this;
    if (!runner) return;
    try {
      await runner.commitTransaction();
    } catch (error) {
      await this.diagnose(error, runner, 'COMMIT');
      throw error;
    }
    this.runner = undefined;
    await runner.release();
  }

  async rollback(): Promise<void> {
    await this.queue;
    const { runner } = this;
    this.runner = undefined;
    // The database may have rolled back already; the error that led here is the one to report.
    if (runner?.isTransactionActive) await runner.rollbackTransaction().catch(() => undefined);
    await runner?.release();
  }

  private begin(): Promise<QueryRunner> {
    return (this.begun ??= this.store.scopes.outside(async () => {
      const { store, unit } = this;
      // SQLite connections are always taken in one order, so that two commands cannot deadlock.
      for (const earlier of store.lockedFirst) await unit.sessionOf(earlier).begin();
      const runner = (this.runner = store.dataSource.createQueryRunner());
      store.gate?.manage(runner);
      const level = unit.isolation === 'locking' ? store.dialect.lockingIsolation : unit.isolation;
      // SQLite is always serializable.
      await runner.startTransaction(store.gate ? undefined : level);
      return runner;
    }));
  }

  private enqueue(
    sql: string,
    parameters: unknown[] | undefined,
    structured: boolean | undefined,
    isForeign: boolean,
  ): Promise<unknown> {
    if (!this.unit.isOpen) {
      return Promise.reject(new Error('The command has ended. Await each call of Db inside it.'));
    }
    const result = this.queue.then(async () => {
      const undoes = sql.startsWith('ROLLBACK TO');
      if (this.spoiled && !undoes) throw this.spoiled.error;
      let runner: QueryRunner | undefined;
      const send = (): Promise<unknown> => runner!.query(sql, parameters, structured as true);
      try {
        runner = await this.begin();
        const answer = await send();
        this.spoiled = undefined;
        return answer;
      } catch (error) {
        const { dialect, gate } = this.store;
        const isLost = !runner || (gate && !gate.inTransaction);
        const kind = await this.diagnose(error, runner, sql, isForeign ? send : undefined);
        if (isLost || dialect.abortsOnError || kind === 'busy') this.spoiled ??= { error };
        throw error;
      }
    });
    this.queue = result.catch(() => undefined);
    return result;
  }

  private async diagnose(
    error: unknown,
    runner: QueryRunner | undefined,
    sql: string,
    repeat?: () => Promise<unknown>,
  ): Promise<string | undefined> {
    if (!(error instanceof QueryFailedError)) return undefined;
    const [, verb = '', table] = WRITTEN_TABLE.exec(sql) ?? [];
    const statement = {
      error: error.driverError as Row,
      table,
      isDelete: /^delete/i.test(verb),
      repeat,
      ask: (text: string, parameters?: unknown[]): Promise<Row[]> =>
        runner!.query(text, parameters),
    };
    // If asking why fails too, the first error still stands.
    const failure = await Promise.resolve(this.store.dialect.diagnose(statement)).catch(
      () => undefined,
    );
    if (failure) recordFailure(error, { ...failure, schema: this.store.schema });
    return failure?.kind;
  }
}
