import type { INestApplication, NestApplicationOptions } from '@nestjs/common';
import type { AbstractHttpAdapter } from '@nestjs/core';
import type { TestingModuleBuilder } from '@nestjs/testing';
import type { SliceFixture } from './slice-fixture.js';

/** How a `SliceFixture` starts the app. */
export interface SliceFixtureOptions {
  /**
   * Replaces providers, guards, interceptors or modules.
   * @example
   * override: (module) => module.overrideGuard(AuthGuard).useValue({ canActivate: () => true })
   */
  override?: (module: TestingModuleBuilder) => unknown;
  /** Does what `main.ts` does between creating the app and `listen`. */
  setUp?: (app: INestApplication) => unknown;
  /** Adds the rows that each test starts with. It runs once, and `reset` goes back to its end. */
  seed?: (fixture: SliceFixture) => unknown;
  /**
   * Where the throw-away database is made: `sqlite::memory:`, or the URL of a PostgreSQL or MariaDB
   * server. By default `TEST_DATABASE_URL`, or else where the app has its own.
   */
  database?: string;
  /** Makes the tables from the entities, though the app has migrations. */
  synchronize?: boolean;
  /** By default, that of the first platform that is installed: Express, Fastify or Node. */
  adapter?: AbstractHttpAdapter;
  /** What `main.ts` passes to `NestFactory.create`. */
  appOptions?: NestApplicationOptions;
}
