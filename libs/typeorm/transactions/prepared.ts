import { LRUCache } from 'lru-cache';
import { type DataSource, QueryFailedError, type QueryRunner } from 'typeorm';
import type { Outcome, Values } from '../dialects/dialect.js';

/** What is used of better-sqlite3, whose types are no dependency. */
interface Database {
  readonly inTransaction: boolean;
  prepare(sql: string): Statement;
}

interface Statement {
  readonly reader: boolean;
  raw(): this;
  all(parameters: Values): Values[];
  run(parameters: Values): { changes: number };
}

const MAX_STATEMENTS = 1000;

/** Runs our own statements on SQLite at once, without the promises of a query runner. */
export class Prepared {
  private readonly statements = new LRUCache<string, { statement: Statement; reads: boolean }>({
    max: MAX_STATEMENTS,
  });
  private database?: Database;

  constructor(
    private readonly dataSource: DataSource,
    private readonly shared: () => QueryRunner,
  ) {}

  /** Only a query runner tells subscribers of statements and transactions, and times them. */
  get isUsable(): boolean {
    const { subscribers, options, isInitialized } = this.dataSource;
    return isInitialized && subscribers.length === 0 && !options.maxQueryExecutionTime;
  }

  get inTransaction(): boolean {
    return this.connection?.inTransaction ?? false;
  }

  run(sql: string, given: Values = []): Outcome {
    const { logger } = this.dataSource;
    const parameters = given.map((value) => (typeof value === 'boolean' ? Number(value) : value));
    logger.logQuery(sql, parameters, this.shared());
    try {
      const { statement, reads } = this.prepare(sql);
      if (reads) return { rows: statement.all(parameters) };
      return { rows: [], affected: statement.run(parameters).changes };
    } catch (error) {
      logger.logQueryError(error as Error, sql, parameters, this.shared());
      throw new QueryFailedError(sql, parameters, error as Error);
    }
  }

  private get connection(): Database | undefined {
    return (this.dataSource.driver as { databaseConnection?: Database }).databaseConnection;
  }

  private prepare(sql: string): { statement: Statement; reads: boolean } {
    const { connection } = this;
    if (connection !== this.database) this.statements.clear();
    this.database = connection;
    let known = this.statements.get(sql);
    if (known) return known;
    const statement = connection!.prepare(sql);
    known = { statement: statement.reader ? statement.raw() : statement, reads: statement.reader };
    this.statements.set(sql, known);
    return known;
  }
}
