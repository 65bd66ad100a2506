import type { INestApplication } from '@nestjs/common';
import type { AbstractHttpAdapter } from '@nestjs/core';
import type { DataSourceOptions } from 'typeorm';
import { entities } from './entities.js';

export const APPS = ['ours', 'stock', 'raw'] as const;
export const ADAPTERS = ['express', 'node'] as const;

export type AppName = (typeof APPS)[number];
export type AdapterName = (typeof ADAPTERS)[number];

/** What a server process is started with. */
export interface Setup {
  readonly app: AppName;
  readonly adapter: AdapterName;
  /** A PostgreSQL URL, or the path of an SQLite file. */
  readonly database: string;
  /** Another features folder for `ours`. */
  readonly features?: string;
  /** `ours` mounts the admin too. */
  readonly admin?: boolean;
}

/** Each app's folder exports one, as `createApp` of its `app.ts`. */
export type CreateApp = (adapter: AbstractHttpAdapter, setup: Setup) => Promise<INestApplication>;

export function isPostgres(database: string): boolean {
  return /^postgres(ql)?:/.test(database);
}

export function dataSourceOptions(database: string): DataSourceOptions {
  return isPostgres(database)
    ? { type: 'postgres', url: database, entities }
    : { type: 'better-sqlite3', database, enableWAL: true, entities };
}
