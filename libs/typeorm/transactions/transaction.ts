import type { QueryResult, QueryRunner } from 'typeorm';
import { byPosition, type Outcome, type Values } from '../dialects/dialect.js';
import type { Gate } from './gate.js';
import type { IsolationLevel } from './unit.js';

/** One transaction on one connection. A step that had nothing to wait for gives no promise. */
export interface Transaction {
  /** Sends the statements of repositories. */
  readonly runner: QueryRunner;
  begin(): Promise<void> | void;
  run(sql: string, parameters?: Values): Promise<Outcome> | Outcome;
  commit(): Promise<void> | void;
  /** Gives the connection back, after a rollback unless it has committed. */
  end(): Promise<void> | void;
}

/** What mysql2 and pg call the closing of a connection. */
type Closer = 'destroy' | 'end';

export function outcomeOf({ raw, records, affected }: QueryResult): Outcome {
  const { insertId } = (raw ?? {}) as Partial<Outcome>;
  return { rows: byPosition(records), affected, insertId };
}

export class RunnerTransaction implements Transaction {
  constructor(
    readonly runner: QueryRunner,
    private readonly level?: IsolationLevel,
  ) {}

  begin(): Promise<void> {
    return this.runner.startTransaction(this.level);
  }

  async run(sql: string, parameters?: Values): Promise<Outcome> {
    return outcomeOf(await this.runner.query(sql, parameters as unknown[], true));
  }

  commit(): Promise<void> {
    return this.runner.commitTransaction();
  }

  async end(): Promise<void> {
    const { runner } = this;
    // The database may have rolled back already; the error that led here is the one to report.
    if (runner.isTransactionActive) await runner.rollbackTransaction().catch(() => this.discard());
    await runner.release();
  }

  /** Back in the pool, its transaction might still be open, and the next command would commit it. */
  private async discard(): Promise<void> {
    if (this.runner.isReleased) return;
    try {
      const connection = (await this.runner.connect()) as Partial<Record<Closer, () => unknown>>;
      await (connection.destroy ?? connection.end)?.call(connection);
    } catch {
      // It never had a connection, or has lost it.
    }
  }
}

/** One that the app began with TypeORM, and ends by itself. */
export class BorrowedTransaction extends RunnerTransaction {
  override async begin(): Promise<void> {}
  override async commit(): Promise<void> {}
  override async end(): Promise<void> {}
}

/** On SQLite, while no subscriber listens. */
export class DirectTransaction implements Transaction {
  private hasBegun = false;

  constructor(private readonly gate: Gate) {}

  get runner(): QueryRunner {
    return this.gate.shared();
  }

  begin(): Promise<void> | void {
    const start = (): void => {
      // A deferred transaction could fail halfway, if another process writes first.
      this.run('BEGIN IMMEDIATE');
      this.hasBegun = true;
    };
    this.gate.manage(this);
    const turn = this.gate.enter(this);
    try {
      return turn ? turn.then(start) : start();
    } catch (error) {
      // The session keeps a failed start, or its next statement would queue behind this one.
      return Promise.reject(error as Error);
    }
  }

  run(sql: string, parameters?: Values): Outcome {
    return this.gate.prepared.run(sql, parameters);
  }

  commit(): void {
    this.run('COMMIT');
    this.hasBegun = false;
  }

  end(): void {
    try {
      if (this.hasBegun && this.gate.prepared.inTransaction) this.run('ROLLBACK');
    } finally {
      this.gate.leave(this);
    }
  }
}
