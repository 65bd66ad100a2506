import { QueryFailedError } from 'typeorm';
import { promiseOf } from '../../mediator/index.js';
import type { Outcome, Row, Values } from '../dialects/dialect.js';
import { recordFailure } from '../failures/failure.js';
import type { Store } from '../store.js';
import type { Host } from './guest-runner.js';
import {
  BorrowedTransaction,
  DirectTransaction,
  RunnerTransaction,
  type Transaction,
} from './transaction.js';
import type { Unit } from './unit.js';
import { writeOf } from './written-table.js';

type Send<T> = (transaction: Transaction) => Promise<T> | T;

/** A unit's transaction on one data source. Its statements run one at a time. */
export class Session implements Host {
  private transaction?: Transaction;
  private begun?: Promise<Transaction> | Transaction;
  /** Absent while no statement is under way. */
  private queue?: Promise<unknown>;
  /** The error after which the database will not commit, unless a savepoint undoes it. */
  private spoiled?: { error: unknown };
  private written?: Set<string>;

  constructor(
    readonly store: Store,
    readonly unit: Unit,
  ) {}

  isOpen(): boolean {
    return this.unit.isOpen;
  }

  /** Beginning would take SQLite's one connection from everyone else. */
  letsBy(sql: string): boolean {
    return this.unit.isLazy && !this.begun && !!this.store.gate && sql.startsWith('SELECT ');
  }

  async connect(): Promise<unknown> {
    return (await this.begin()).runner.connect();
  }

  /** A statement of a repository or a query builder. */
  async query(sql: string, parameters?: unknown[], structured?: boolean): Promise<unknown> {
    this.unit.raised.follow(sql);
    return this.enqueue(
      sql,
      ({ runner }) => runner.query(sql, parameters, structured as true),
      true,
    );
  }

  /** A statement of our own. */
  run(sql: string, parameters?: Values): Promise<Outcome> {
    return promiseOf(() => this.send(sql, parameters));
  }

  /** The same, with a promise only if it has to wait. */
  send(sql: string, parameters?: Values): Promise<Outcome> | Outcome {
    return this.enqueue(sql, (transaction) => transaction.run(sql, parameters), false);
  }

  /** Waits for the statements that were sent, and fails if they rule out a commit. */
  settle(): Promise<void> | void {
    if (this.queue) return this.queue.then(() => this.settle());
    if (this.spoiled) throw this.spoiled.error;
  }

  async commit(): Promise<void> {
    const { transaction } = this;
    if (!transaction) return;
    try {
      const committing = transaction.commit();
      if (committing) await committing;
    } catch (error) {
      await this.diagnose(error, 'COMMIT');
      throw error;
    }
    this.transaction = undefined;
    // Any other transaction has a query runner of its own, whose journal tells.
    const written = transaction instanceof DirectTransaction && this.written;
    const { commits, dataSource } = this.store;
    if (written) this.unit.afterCommit(() => commits.report(dataSource, written));
    return transaction.end();
  }

  async rollback(): Promise<void> {
    await this.queue;
    await Promise.allSettled([this.begun]);
    const { transaction } = this;
    this.transaction = undefined;
    await transaction?.end();
  }

  private begin(): Promise<Transaction> | Transaction {
    const { store, unit } = this;
    if (store.lockedFirst.length === 0) return (this.begun ??= this.start());
    return (this.begun ??= (async () => {
      // SQLite connections are always taken in one order, so that two commands cannot deadlock.
      for (const earlier of store.lockedFirst) await unit.sessionOf(earlier).begin();
      return this.start();
    })());
  }

  private start(): Promise<Transaction> | Transaction {
    const { store, unit } = this;
    const { gate, dialect, dataSource } = store;
    const begin = (transaction: Transaction): Promise<Transaction> | Transaction =>
      (this.transaction = transaction).begin()?.then(() => transaction) ?? transaction;
    if (unit.borrowed?.connection === dataSource)
      return begin(new BorrowedTransaction(unit.borrowed));
    if (gate?.prepared.isUsable && !gate.isInside) return begin(new DirectTransaction(gate));
    return store.scopes.outside(() => {
      const runner = dataSource.createQueryRunner();
      gate?.manage(runner);
      const level = unit.isolation === 'locking' ? dialect.lockingIsolation : unit.isolation;
      // SQLite is always serializable.
      return begin(new RunnerTransaction(runner, gate ? undefined : level));
    });
  }

  private enqueue<T>(sql: string, send: Send<T>, isForeign: boolean): Promise<T> | T {
    if (!this.unit.isOpen)
      throw new Error('The command has ended. Await each call of Db inside it.');
    if (this.unit.abortion) throw this.unit.abortion;
    const table = this.store.commits.isWatched && writeOf(sql).table;
    if (table) (this.written ??= new Set()).add(table);
    const attempt = (): Promise<T> | T => this.attempt(sql, send, isForeign);
    const result = this.queue ? this.queue.then(attempt) : attempt();
    if (result instanceof Promise) {
      const leave = (): void => void (this.queue === queue && (this.queue = undefined));
      const queue: Promise<void> = (this.queue = result.then(leave, leave));
    }
    return result;
  }

  private attempt<T>(sql: string, send: Send<T>, isForeign: boolean): Promise<T> | T {
    if (this.spoiled && !sql.startsWith('ROLLBACK TO')) throw this.spoiled.error;
    this.spoiled = undefined;
    let repeat: (() => Promise<T> | T) | undefined;
    const first = (transaction: Transaction): Promise<T> | T =>
      (repeat = () => send(transaction))();
    const fail = async (error: unknown): Promise<never> => {
      const { dialect, gate } = this.store;
      const isLost = !repeat || (gate && !gate.prepared.inTransaction);
      const kind = await this.diagnose(error, sql, isForeign ? repeat : undefined);
      if (isLost || dialect.abortsOnError || kind === 'busy') this.spoiled = { error };
      throw error;
    };
    try {
      const begun = this.begin();
      const result = begun instanceof Promise ? begun.then(first) : first(begun);
      return result instanceof Promise ? result.catch(fail) : result;
    } catch (error) {
      return fail(error);
    }
  }

  private async diagnose(
    error: unknown,
    sql: string,
    repeat?: () => unknown,
  ): Promise<string | undefined> {
    if (!(error instanceof QueryFailedError)) return undefined;
    const statement = {
      error: error.driverError as Row,
      sql,
      ...writeOf(sql),
      repeat,
      ask: (text: string, parameters?: unknown[]): Promise<Row[]> =>
        this.transaction!.runner.query(text, parameters),
    };
    // If asking why fails too, the first error still stands.
    const failure = await Promise.resolve(this.store.dialect.diagnose(statement)).catch(
      () => undefined,
    );
    if (failure) recordFailure(error, { ...failure, schema: this.store.schema });
    return failure?.kind;
  }
}
