import type { DataSource } from 'typeorm';
import { SetupError } from '../../common/index.js';
import type { Place } from './place.js';

/** Refuses a data source that would reach past its throw-away database. */
export async function checkConfined(source: DataSource, { kind, name }: Place): Promise<void> {
  const stray = source.entityMetadatas.find(({ database }) => database && database !== name);
  if (stray && kind !== 'postgres') {
    throw new SetupError(
      `The entity ${stray.name} names the database "${stray.database}", so a test would write there. Give it a data source of its own.`,
    );
  }
  if (kind === 'sqlite') return;
  const current = kind === 'postgres' ? 'current_database()' : 'DATABASE()';
  const [reached] = await source.query<{ name: string }[]>(`SELECT ${current} AS name`);
  if (reached.name === name) return;
  throw new SetupError(
    `The data source's options lead to "${reached.name}" whatever database is named, so no test ran. Set TEST_DATABASE_URL.`,
  );
}

export interface SchemaPlan {
  readonly migrate: boolean;
  /** Also if there are migrations. */
  readonly synchronize: boolean;
}

export async function makeSchema(
  source: DataSource,
  { kind }: Place,
  plan: SchemaPlan,
): Promise<void> {
  // On PostgreSQL, TypeORM expects these to be there.
  const addSchemas = async (names: (string | undefined)[]): Promise<void> => {
    for (const name of kind === 'postgres' ? new Set(names) : []) {
      if (name) await source.query(`CREATE SCHEMA IF NOT EXISTS ${source.driver.escape(name)}`);
    }
  };
  await addSchemas([source.driver.schema]);
  const migrates = plan.migrate && source.migrations.length > 0;
  if (migrates) {
    const transaction = source.options.migrationsTransactionMode;
    await source.runMigrations({ transaction }).catch((cause: Error) => {
      throw new SetupError(
        `The app's migrations failed on an empty database: ${cause.message}. If they need tables that none of them makes, pass synchronize: true.`,
        { cause },
      );
    });
  }
  if (migrates && !plan.synchronize) return;
  await addSchemas(source.entityMetadatas.map(({ schema }) => schema));
  await source.synchronize();
  // `EventsModule` makes its table when it sees this.
  source.setOptions({ synchronize: true });
  if (!migrates) await addOwnTables(source);
}

/** The library's tables have no entities. */
async function addOwnTables(source: DataSource): Promise<void> {
  const runner = source.createQueryRunner();
  try {
    for (const migration of source.migrations) {
      if (migration.name?.startsWith('FeatureFolders')) await migration.up(runner);
    }
  } finally {
    await runner.release();
  }
}
