import { type DynamicModule, Global, Inject, Module } from '@nestjs/common';
import { getDataSourceToken } from '@nestjs/typeorm';
import type { DataSource } from 'typeorm';
import { SetupError } from '../common/index.js';
import { MappingModule } from '../mapping/index.js';
import { MediatorModule, Transactions } from '../mediator/index.js';
import { DbFactory } from './db-factory.js';
import { dbLimitsOf, type DbOptions } from './db-options.js';
import { Db } from './db.js';
import { Commits } from './transactions/commits.js';
import { UnitOfWorkBehavior } from './transactions/unit-of-work.behavior.js';
import { Units } from './transactions/units.js';

/** What all data sources share, so that one command can span them. */
@Global()
@Module({
  imports: [MediatorModule, MappingModule],
  providers: [
    Units,
    Commits,
    UnitOfWorkBehavior,
    DbFactory,
    { provide: Transactions, useExisting: Units },
  ],
  exports: [DbFactory, Transactions, Commits],
})
class UnitOfWorkModule {}

/** Provides `Db`, and gives each command a transaction. */
@Module({})
export class DbModule {
  /**
   * Import it once for each data source, beside `TypeOrmModule.forRoot()`.
   * @example
   * imports: [DbModule.forRoot(), DbModule.forRoot({ dataSource: 'reports' })]
   */
  static forRoot(options: DbOptions = {}): DynamicModule {
    const { dataSource: name = 'default' } = options;
    const limits = dbLimitsOf(options);
    const provide = getDbToken(name);
    const useFactory = (factory: DbFactory, dataSource?: DataSource): Db => {
      if (dataSource) return factory.create(dataSource, limits);
      const given = name === 'default' ? '...' : `name: '${name}', ...`;
      throw new SetupError(
        `DbModule finds no data source "${name}". Import TypeOrmModule.forRoot({ ${given} }) too.`,
      );
    };
    const inject = [DbFactory, { token: getDataSourceToken(name), optional: true }];
    return {
      module: DbModule,
      global: true,
      imports: [UnitOfWorkModule],
      providers: [{ provide, useFactory, inject }],
      exports: [provide],
    };
  }
}

/** The injection token of a data source's `Db`. */
export function getDbToken(dataSource = 'default'): string | typeof Db {
  return dataSource === 'default' ? Db : `${dataSource}Db`;
}

/**
 * Injects the `Db` of a named data source.
 * @example
 * constructor(\@InjectDb('reports') private readonly db: Db) {}
 */
export function InjectDb(dataSource: string): PropertyDecorator & ParameterDecorator {
  return Inject(getDbToken(dataSource));
}

/** For a module that builds on a `Db`, and finds none. */
export function missingDb(module: string, dataSource?: string): SetupError {
  const options = dataSource ? `{ dataSource: '${dataSource}' }` : '';
  return new SetupError(`${module} needs a Db. Import DbModule.forRoot(${options}) too.`);
}
