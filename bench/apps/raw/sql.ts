import Database from 'better-sqlite3';
import pg from 'pg';

export type Row = Record<string, unknown>;
export type Statement = [sql: string, parameters: unknown[]];

/** Prepared statements on a bare driver. Placeholders are written `?`. */
export abstract class Sql {
  abstract all(sql: string, parameters: unknown[]): Row[] | Promise<Row[]>;
  /** Sends what `work` yields in one transaction, and gives it each statement's rows. */
  abstract transaction<T>(work: Generator<Statement, T, Row[]>): T | Promise<T>;
}

export class Sqlite extends Sql {
  private readonly database: Database.Database;
  private readonly statements = new Map<string, Database.Statement<unknown[], Row>>();
  private readonly inTransaction: (work: Generator<Statement, unknown, Row[]>) => unknown;

  constructor(file: string) {
    super();
    this.database = new Database(file);
    this.database.pragma('journal_mode = WAL');
    this.inTransaction = this.database.transaction((work: Generator<Statement, unknown, Row[]>) => {
      let step = work.next();
      while (!step.done) step = work.next(this.all(...step.value));
      return step.value;
    });
  }

  all(sql: string, parameters: unknown[]): Row[] {
    let statement = this.statements.get(sql);
    if (!statement) this.statements.set(sql, (statement = this.database.prepare(sql)));
    if (statement.reader) return statement.all(parameters);
    statement.run(parameters);
    return [];
  }

  transaction<T>(work: Generator<Statement, T, Row[]>): T {
    return this.inTransaction(work) as T;
  }
}

export class Postgres extends Sql {
  private readonly pool: pg.Pool;
  private readonly statements = new Map<string, { name: string; text: string }>();

  constructor(connectionString: string) {
    super();
    pg.types.setTypeParser(pg.types.builtins.NUMERIC, Number);
    pg.types.setTypeParser(pg.types.builtins.INT8, Number);
    this.pool = new pg.Pool({ connectionString });
  }

  async all(
    sql: string,
    values: unknown[],
    on: pg.Pool | pg.PoolClient = this.pool,
  ): Promise<Row[]> {
    let statement = this.statements.get(sql);
    if (!statement) {
      let count = 0;
      statement = {
        name: `s${this.statements.size}`,
        text: sql.replace(/\?/g, () => `$${++count}`),
      };
      this.statements.set(sql, statement);
    }
    return (await on.query<Row>({ ...statement, values })).rows;
  }

  async transaction<T>(work: Generator<Statement, T, Row[]>): Promise<T> {
    const client = await this.pool.connect();
    try {
      await client.query('BEGIN');
      let step = work.next();
      while (!step.done) step = work.next(await this.all(...step.value, client));
      await client.query('COMMIT');
      return step.value;
    } catch (error) {
      await client.query('ROLLBACK');
      throw error;
    } finally {
      client.release();
    }
  }
}
