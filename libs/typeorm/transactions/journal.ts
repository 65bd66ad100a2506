import type { QueryRunner } from 'typeorm';
import type { Commits } from './commits.js';
import type { RunQuery } from './guest-runner.js';
import { Notes } from './notes.js';
import { runAll } from './run-all.js';
import { writeOf } from './written-table.js';

const journals = new WeakMap<QueryRunner, Journal>();

/** Follows the statements that a query runner sends by itself, to act when they are committed. */
export class Journal {
  private readonly callbacks = new Notes<() => void>();
  private readonly tables = new Set<string>();

  private constructor(
    private readonly runner: QueryRunner,
    private readonly commits: Commits,
  ) {}

  static keep(runner: QueryRunner, commits: Commits): void {
    const journal = new Journal(runner, commits);
    const query = runner.query.bind(runner) as RunQuery;
    const followed: RunQuery = async (sql, ...rest) => {
      if (sql === 'ROLLBACK') journal.forget();
      const result = await query(sql, ...rest);
      journal.follow(sql);
      return result;
    };
    journals.set(Object.assign(runner, { query: followed }), journal);
  }

  /** With no transaction open, or none that is followed, that is now. */
  static afterCommit(runner: QueryRunner, callback: () => void): void {
    const journal = runner.isTransactionActive ? journals.get(runner) : undefined;
    if (journal) journal.callbacks.add(callback);
    else callback();
  }

  private follow(sql: string): void {
    const { runner, commits, tables, callbacks } = this;
    callbacks.follow(sql);
    const table = commits.isWatched ? writeOf(sql).table : undefined;
    if (table) tables.add(table);
    if (sql !== 'COMMIT' && runner.isTransactionActive) return;
    if (tables.size > 0) commits.report(runner.connection, tables);
    tables.clear();
    runAll(callbacks.take());
  }

  private forget(): void {
    this.tables.clear();
    this.callbacks.take();
  }
}
