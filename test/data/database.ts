import { randomUUID } from 'node:crypto';
import { DataSource, type DataSourceOptions } from 'typeorm';

export type DatabaseKind = 'sqlite' | 'postgres' | 'mysql';

export interface TestDatabase {
  readonly kind: DatabaseKind;
  /** As the sample's `DATABASE_URL` takes it. */
  readonly url: string;
  readonly options: DataSourceOptions;
  drop(): Promise<void>;
}

const server = process.env.TEST_DATABASE_URL;

/** The database that the suite runs on: SQLite, unless `TEST_DATABASE_URL` names a server. */
export const databaseKind: DatabaseKind = !server
  ? 'sqlite'
  : server.startsWith('postgres')
    ? 'postgres'
    : 'mysql';

/** Makes an empty database of the suite's kind. Close its connections before `drop()`. */
export async function createDatabase(): Promise<TestDatabase> {
  const kind = databaseKind;
  if (!server) {
    const options = { type: 'better-sqlite3', database: ':memory:' } as const;
    return { kind, url: 'sqlite::memory:', options, drop: async () => {} };
  }
  const type = kind === 'postgres' ? 'postgres' : 'mariadb';
  const onServer = async (sql: string): Promise<void> => {
    const connection = await new DataSource({ type, url: server }).initialize();
    await connection.query(sql).finally(() => connection.destroy());
  };
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  const encoding =
    kind === 'postgres' ? "TEMPLATE template0 ENCODING 'UTF8'" : 'CHARACTER SET utf8mb4';
  await onServer(`CREATE DATABASE ${name} ${encoding}`);
  const url = Object.assign(new URL(server), { pathname: `/${name}` }).href;
  const drop = () => onServer(`DROP DATABASE ${name}${kind === 'postgres' ? ' WITH (FORCE)' : ''}`);
  return { kind, url, options: { type, url }, drop };
}
