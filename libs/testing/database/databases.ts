import type { INestApplicationContext } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { onStatement, SetupError } from '../../common/index.js';
import type { SliceFixtureOptions } from '../options.js';
import { instancesOf } from '../providers.js';
import { mysqlSnapshot } from './mysql-snapshot.js';
import { createPlace, type Kind } from './place.js';
import { postgresSnapshot } from './postgres-snapshot.js';
import { redirecting, repoint } from './redirect.js';
import type { Rows } from './rows.js';
import { checkConfined, makeSchema } from './schema.js';
import type { Snapshot, Sql } from './snapshot.js';
import { sqliteSnapshot } from './sqlite-snapshot.js';

const SNAPSHOTS: Record<Kind, Snapshot> = {
  sqlite: sqliteSnapshot,
  postgres: postgresSnapshot,
  mysql: mysqlSnapshot,
};

/** The app's data sources, each on a throw-away database. */
export class Databases {
  private readonly kinds = new Map<DataSource, Kind>();
  private readonly restores: (() => Promise<void>)[] = [];
  private readonly recordings = new Set<string[]>();
  private readonly attaching: Promise<unknown>[] = [];
  private readonly undo: (() => unknown)[] = [];
  private isCompiled = false;

  constructor(private readonly options: SliceFixtureOptions) {}

  get sources(): DataSource[] {
    return [...this.kinds.keys()];
  }

  /** Runs the app's start. */
  during<T>(start: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const initializer = (source: DataSource, connect: () => Promise<unknown>): Promise<void> => {
        const attached = this.attach(source, connect);
        this.attaching.push(attached);
        if (this.isCompiled) return attached;
        // `TypeOrmModule` is not told of a failure, as it would try again for half a minute.
        return new Promise((proceed) => void attached.then(proceed, reject));
      };
      redirecting(initializer, start).then(resolve, reject);
    });
  }

  /** Call it before the app's hooks run, as they could write to a data source that was missed. */
  compiled(app: INestApplicationContext): void {
    this.isCompiled = true;
    this.refuseMissed(instancesOf(app, DataSource).filter(({ isInitialized }) => isInitialized));
  }

  started(app: INestApplicationContext): void {
    this.refuseMissed(instancesOf(app, DataSource));
  }

  /** Loaded late, as `Db` needs `@nestjs/typeorm`, which an app can do without. */
  async rows(app: INestApplicationContext): Promise<Rows> {
    return new (await import('./rows.js')).Rows(app, this.sources);
  }

  async snapshot(): Promise<void> {
    for (const [source, kind] of this.kinds) {
      const restore = await onOneConnection(source, SNAPSHOTS[kind]);
      this.restores.push(() => onOneConnection(source, restore));
    }
  }

  async restore(): Promise<void> {
    for (const restore of this.restores) await restore();
  }

  async record(work: () => unknown): Promise<string[]> {
    const statements: string[] = [];
    this.recordings.add(statements);
    try {
      await work();
      return statements;
    } finally {
      this.recordings.delete(statements);
    }
  }

  /** Drops all that it can, and then fails with the first error. */
  async close(): Promise<void> {
    await Promise.allSettled(this.attaching);
    const errors: unknown[] = [];
    for (const undo of this.undo.splice(0).reverse()) {
      await Promise.resolve(undo()).catch((error: unknown) => errors.push(error));
    }
    if (errors.length > 0) throw errors[0];
  }

  private refuseMissed(sources: readonly DataSource[]): void {
    if (sources.every((source) => this.kinds.has(source))) return;
    throw new SetupError(
      "A data source is not initialized by the app's start, so a test would use its real database. " +
        "Initialize it in a provider's factory, and not at the top of a file or on first use.",
    );
  }

  private async attach(source: DataSource, connect: () => Promise<unknown>): Promise<void> {
    const { database = process.env.TEST_DATABASE_URL, synchronize = false } = this.options;
    const own = source.options;
    const place = await createPlace(own, database);
    this.undo.push(() => place.drop());
    this.undo.push(repoint(source, place.options));
    this.undo.push(() => source.isInitialized && source.destroy());
    await connect();
    await checkConfined(source, place);
    const plan = { migrate: !synchronize, synchronize: own.synchronize ?? false };
    await makeSchema(source, place, plan);
    this.listenTo(source);
    this.kinds.set(source, place.kind);
  }

  private listenTo(source: DataSource): void {
    onStatement(source, (sql) => this.recordings.forEach((statements) => statements.push(sql)));
  }
}

async function onOneConnection<T>(source: DataSource, work: (sql: Sql) => Promise<T>): Promise<T> {
  const runner = source.createQueryRunner();
  try {
    return await work((text, parameters) => runner.query(text, parameters) as Promise<never[]>);
  } finally {
    await runner.release();
  }
}
