import type { DataSource, QueryRunner } from 'typeorm';
import { onStatement, Timings } from '../common/index.js';
import { andThen, type ErrorMessages } from '../mediator/index.js';
import type { DbLimits } from './db-options.js';
import { dialectOf } from './dialects/dialect-of.js';
import { byPosition, type Dialect, type Outcome, type Values } from './dialects/dialect.js';
import { Schema } from './schema/schema.js';
import type { Table } from './schema/table.js';
import { insertInTransaction, watchRepositories } from './tracking/repository-changes.js';
import type { Commits } from './transactions/commits.js';
import { Gate } from './transactions/gate.js';
import { asGuest } from './transactions/guest-runner.js';
import { Journal } from './transactions/journal.js';
import { asReader } from './transactions/reader-runner.js';
import type { Scopes } from './transactions/scope.js';
import { outcomeOf } from './transactions/transaction.js';
import type { Units } from './transactions/units.js';

const MAX_CACHED_STATEMENTS = 2000;

/** One data source: its tables, its SQL, and the way of each statement to a connection. */
export class Store {
  readonly dialect: Dialect;
  readonly schema: Schema;
  readonly gate?: Gate;
  /** The other single-connection stores that a command takes before this one. */
  readonly lockedFirst: readonly Store[];
  readonly scopes: Scopes;
  /** The tables whose changes are raised in their unit, as a `RowChange` each. */
  readonly watched = new Set<Table>();
  private readonly statements = new Map<string, string>();
  private readonly undo: (() => void)[] = [];

  constructor(
    readonly dataSource: DataSource,
    readonly units: Units,
    readonly commits: Commits,
    readonly messages: ErrorMessages,
    readonly limits: DbLimits,
    earlier: readonly Store[],
  ) {
    const { driver, manager } = dataSource;
    this.scopes = units.scopes;
    this.dialect = dialectOf(dataSource);
    this.schema = new Schema(dataSource, this.dialect);
    const create = driver.createQueryRunner.bind(driver);
    if (this.dialect.hasOneConnection) {
      this.gate = new Gate(dataSource, () => create('master'));
      this.undo.push(this.gate.watch(manager));
    }
    this.lockedFirst = this.gate ? earlier.filter(({ gate }) => gate) : [];
    // Repositories, managers and query builders all get their runners here.
    driver.createQueryRunner = (mode) => this.inScope(this.gate?.createRunner() ?? create(mode));
    this.undo.push(() => Reflect.deleteProperty(driver, 'createQueryRunner'));
    // Nest does not say whether our hook or TypeORM's runs first.
    const destroy = dataSource.destroy.bind(dataSource);
    dataSource.destroy = () => this.finishCommands().then(destroy);
    this.undo.push(() => Reflect.deleteProperty(dataSource, 'destroy'));
    const count = (): void => Timings.current!.countStatement();
    this.undo.push(onStatement(dataSource, count, () => Timings.current !== undefined));
  }

  finishCommands(): Promise<void> {
    return this.units.running.finish(this.limits.shutdownTimeout);
  }

  /** Leaves the data source as it was found. */
  detach(): void {
    for (const undo of this.undo) undo();
  }

  watch(table: Table): void {
    if (this.watched.size === 0) this.undo.push(insertInTransaction(this.dataSource.manager, this));
    this.watched.add(table);
  }

  get locksReads(): boolean {
    return this.scopes.current?.has('locksReads') ?? false;
  }

  /** The SQL for a shape of statement. The oldest is dropped when there are too many. */
  cached(key: string, compile: () => string): string {
    let sql = this.statements.get(key);
    if (sql !== undefined) return sql;
    this.statements.set(key, (sql = compile()));
    if (this.statements.size > MAX_CACHED_STATEMENTS) {
      this.statements.delete(this.statements.keys().next().value!);
    }
    return sql;
  }

  /** Gives a promise only if it has to wait. */
  read(sql: string, parameters: Values): Values[] | Promise<Values[]> {
    const session = this.scopes.current?.unit?.sessionOf(this);
    if (session && !session.letsBy(sql)) {
      return andThen(session.send(sql, parameters), ({ rows }) => rows);
    }
    return this.gate ? this.gate.read(sql, parameters) : this.readFromPool(sql, parameters);
  }

  /** Any statement, never on a replica. It joins the open unit, or else commits by itself. */
  async run(sql: string, parameters: Values): Promise<Outcome> {
    const scope = this.scopes.current;
    if (scope?.unit && !scope.isReadOnly) return scope.unit.sessionOf(this).send(sql, parameters);
    const runner = this.dataSource.createQueryRunner('master');
    try {
      return outcomeOf(await runner.query(sql, parameters as unknown[], true));
    } finally {
      await runner.release();
    }
  }

  private async readFromPool(sql: string, parameters: Values): Promise<Values[]> {
    const runner = this.dataSource.createQueryRunner(
      this.dataSource.defaultReplicationModeForReads(),
    );
    try {
      return byPosition(await runner.query(sql, parameters as unknown[]));
    } finally {
      await runner.release();
    }
  }

  private inScope(runner: QueryRunner): QueryRunner {
    const scope = this.scopes.current;
    const session = scope?.unit?.sessionOf(this);
    const isWatched = this.watched.size > 0;
    if (isWatched || this.commits.isWatched) Journal.keep(runner, this.commits);
    if (session) asGuest(runner, session);
    if (isWatched) {
      watchRepositories(runner, this, (changes) =>
        session?.isOpen() && !session.unit.isSealed
          ? changes.forEach((change) => session.unit.raised.add(change))
          : this.units.adopt(changes, this.gate?.host ?? runner),
      );
    }
    return scope?.isReadOnly ? asReader(runner, () => scope.isOpen) : runner;
  }
}
