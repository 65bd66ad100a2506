import { type DynamicModule, Module } from '@nestjs/common';
import { getDataSourceToken } from '@nestjs/typeorm';
import type { DataSource } from 'typeorm';
import { Transactions } from '../../mediator/index.js';
import type { Units } from '../transactions/units.js';
import { DatabaseViews } from './database-views.js';

export interface DatabaseViewsOptions {
  /** The data source's name. */
  dataSource?: string;
  /**
   * How often each instance looks for changes, in milliseconds.
   * @default 2000
   */
  pollInterval?: number;
}

/** Provides `DatabaseViews`. */
@Module({})
export class DatabaseViewsModule {
  /** Import it beside `TypeOrmModule`, and list `CreateViewsTable` among the migrations. */
  static forRoot({ dataSource, pollInterval = 2000 }: DatabaseViewsOptions = {}): DynamicModule {
    const provider = {
      provide: DatabaseViews,
      inject: [getDataSourceToken(dataSource), { token: Transactions, optional: true }],
      useFactory: (source: DataSource, units?: Units) =>
        new DatabaseViews(source, pollInterval, units),
    };
    return {
      module: DatabaseViewsModule,
      global: true,
      providers: [provider],
      exports: [DatabaseViews],
    };
  }
}
