import type Database from 'better-sqlite3';
import { randomUUID } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DataSource } from 'typeorm';
import { dataSourceOptions } from '../apps/setup.js';
import type { Cleanup } from './cleanup.js';
import { seed } from './seed.js';

export const DATABASES = ['sqlite', 'postgres', 'chinook'] as const;
export type DatabaseName = (typeof DATABASES)[number];

export const CHINOOK = '../shared/data/chinook/Chinook_Sqlite_AutoIncrementPKs.sql';
export const POSTGRES_URL = process.env.BENCH_POSTGRES_URL;

export interface Filled {
  readonly address: string;
  readonly source: DataSource;
}

/** A database of its own for one server, which is dropped with `cleanup`. */
export async function createDatabase(
  name: DatabaseName,
  cleanup: Cleanup,
  tracks = 1000,
): Promise<Filled> {
  const address = name === 'postgres' ? await onPostgres(cleanup) : inFile(cleanup);
  const source = await new DataSource(dataSourceOptions(address)).initialize();
  cleanup.add(() => source.destroy());
  if (name === 'chinook') {
    const { databaseConnection } = source.driver as unknown as {
      databaseConnection: Database.Database;
    };
    databaseConnection.exec(readFileSync(CHINOOK, 'utf8'));
  } else {
    await source.synchronize();
    await seed(source, tracks);
    await source.query('ANALYZE');
  }
  return { address, source };
}

/** Keeps a fast server from working on a larger table than a slow one. */
export async function clearOrders({ source }: Filled): Promise<void> {
  if (source.options.type === 'postgres') return source.query('TRUNCATE "OrderLine", "Order"');
  await source.query('DELETE FROM "OrderLine"');
  await source.query('DELETE FROM "Order"');
}

function inFile(cleanup: Cleanup): string {
  const folder = mkdtempSync(join(tmpdir(), 'bench-'));
  cleanup.add(() => rmSync(folder, { recursive: true }));
  return join(folder, 'bench.sqlite');
}

async function onPostgres(cleanup: Cleanup): Promise<string> {
  const server = await new DataSource({ type: 'postgres', url: POSTGRES_URL }).initialize();
  cleanup.add(() => server.destroy());
  const name = `bench_${randomUUID().replaceAll('-', '')}`;
  await server.query(`CREATE DATABASE ${name} TEMPLATE template0 ENCODING 'UTF8'`);
  cleanup.add(() => server.query(`DROP DATABASE ${name} WITH (FORCE)`));
  // Otherwise the writes would measure the disk.
  await server.query(`ALTER DATABASE ${name} SET synchronous_commit = off`);
  return Object.assign(new URL(POSTGRES_URL!), { pathname: `/${name}` }).href;
}
