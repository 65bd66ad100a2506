import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import { FeatureFoldersModule } from 'nestjs-feature-folders';
import { DbModule } from 'nestjs-feature-folders/typeorm';
import { join } from 'node:path';
import { Track } from '../entities.js';
import { type CreateApp, dataSourceOptions } from '../setup.js';

export const createApp: CreateApp = async (adapter, { database, features, admin }) => {
  const { AdminModule } = admin ? await import('nestjs-feature-folders/admin') : {};
  @Module({
    imports: [
      TypeOrmModule.forRoot(dataSourceOptions(database)),
      DbModule.forRoot(),
      FeatureFoldersModule.forRoot({
        root: features ?? join(import.meta.dirname, 'features'),
        api: { prefix: 'api', default: false },
      }),
      ...(AdminModule ? [AdminModule.forRoot({ entities: [Track], authorize: () => true })] : []),
    ],
  })
  class AppModule {}

  return NestFactory.create(AppModule, adapter, { logger: ['error'] });
};
