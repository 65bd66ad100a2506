import { randomUUID } from 'node:crypto';
import { DataSource, type DataSourceOptions } from 'typeorm';
import { SetupError } from '../../common/index.js';

export type Kind = 'sqlite' | 'postgres' | 'mysql';

/** An empty database that is the fixture's own. */
export interface Place {
  readonly kind: Kind;
  /** Absent in memory. */
  readonly name?: string;
  /** The app's options, pointed at it. */
  readonly options: DataSourceOptions;
  drop(): Promise<void>;
}

type Options = Record<string, unknown> & { type: string; extra?: Record<string, unknown> };

const KINDS: Record<string, Kind | undefined> = {
  'better-sqlite3': 'sqlite',
  sqlite: 'sqlite',
  postgres: 'postgres',
  postgresql: 'postgres',
  mariadb: 'mysql',
  mysql: 'mysql',
};

const TYPES = { sqlite: 'better-sqlite3', postgres: 'postgres', mysql: 'mariadb' };

/** The options that say which server, and as whom. */
const SERVER =
  /^(url|uri|connectionString|host|port|socketPath|stream|user(name)?|password|ssl|replication|database)$/;

/** The options that hold on any kind of database. */
const PORTABLE =
  /^(name|entit(ies|y[A-Z].*)|subscribers|migrations.*|metadataTableName|namingStrategy|logg(er|ing)|relationLoadStrategy|invalidWhereValuesBehavior|isolateWhereStatements)$/;

/** Makes a database at `server`, or else beside the app's own, to which it never connects. */
export async function createPlace(own: DataSourceOptions, server?: string): Promise<Place> {
  const base = server
    ? movedTo(server, own as unknown as Options)
    : onMaster(own as unknown as Options);
  const kind = KINDS[base.type];
  if (!kind) {
    throw new SetupError(
      `SliceFixture cannot make a database of type "${base.type}". Name another kind with the option database.`,
    );
  }
  const idle = { dropSchema: false, migrationsRun: false, synchronize: false, cache: false };
  if (kind === 'sqlite') {
    const memory = { database: ':memory:', readonly: false, fileMustExist: false };
    const options = { ...base, ...idle, ...memory } as DataSourceOptions;
    return { kind, options, drop: () => Promise.resolve() };
  }

  const name = `test_${randomUUID().replaceAll('-', '')}`;
  const lobby = server ? base : inDatabase(base, kind === 'postgres' ? 'postgres' : '');
  const run = (sql: string): Promise<void> => runOn({ ...without(lobby, PORTABLE), ...idle }, sql);
  const encoding =
    kind === 'postgres' ? "TEMPLATE template0 ENCODING 'UTF8'" : 'CHARACTER SET utf8mb4';
  await run(`CREATE DATABASE ${name} ${encoding}`).catch((cause: Error & { code?: string }) => {
    const where = server ? 'the server that was named for tests' : "the app's server";
    throw new SetupError(
      `SliceFixture could not create a database on ${where}: ${cause.message || cause.code}. ` +
        'Set TEST_DATABASE_URL to a server on which it may, or to sqlite::memory:.',
      { cause },
    );
  });
  const options = { ...inDatabase(base, name), ...idle } as DataSourceOptions;
  const force = kind === 'postgres' ? ' WITH (FORCE)' : '';
  return { kind, name, options, drop: () => run(`DROP DATABASE IF EXISTS ${name}${force}`) };
}

function movedTo(server: string, own: Options): Options {
  const kind = KINDS[server.split(':')[0]];
  // The URL may hold a password, so it stays out of the message.
  if (!kind || (kind === 'sqlite' && server !== 'sqlite::memory:')) {
    throw new SetupError(
      'The option database, or TEST_DATABASE_URL, must be sqlite::memory: or start with postgres:// or mysql://.',
    );
  }
  const url = kind === 'sqlite' ? undefined : server;
  if (KINDS[own.type] === kind) {
    return { ...without(own, SERVER), extra: without(own.extra ?? {}, SERVER), url };
  }
  const portable = Object.entries(own).filter(([key]) => PORTABLE.test(key));
  const charset = kind === 'mysql' && { charset: 'utf8mb4' };
  return { ...Object.fromEntries(portable), ...charset, type: TYPES[kind], url };
}

/** A replica would not have the new database yet. */
function onMaster({ replication, ...own }: Options): Options {
  return { ...own, ...(replication as { master?: object } | undefined)?.master };
}

function inDatabase(options: Options, database: string): Options {
  const renamed = <T extends Record<string, unknown>>(given: T): T => {
    const urls = ['url', 'uri', 'connectionString'].flatMap((key) => {
      const url = given[key];
      if (typeof url !== 'string' || url === '') return [];
      return [[key, url.replace(/^(\w+:\/\/[^/?]*)[^?]*/, `$1/${database}`)] as const];
    });
    return { ...given, ...Object.fromEntries(urls), database };
  };
  return { ...renamed(options), extra: renamed(options.extra ?? {}) };
}

function without<T extends object>(options: T, keys: RegExp): T {
  return Object.fromEntries(Object.entries(options).filter(([key]) => !keys.test(key))) as T;
}

async function runOn(options: Options, sql: string): Promise<void> {
  const connection = await new DataSource(options as unknown as DataSourceOptions).initialize();
  await connection.query(sql).finally(() => connection.destroy());
}
