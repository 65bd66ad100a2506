import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import { FeatureFoldersModule } from 'nestjs-feature-folders';
import { DbModule } from 'nestjs-feature-folders/typeorm';
import { join } from 'node:path';
import { type CreateApp, dataSourceOptions } from '../setup.js';

export const createApp: CreateApp = (adapter, { database, features }) => {
  @Module({
    imports: [
      TypeOrmModule.forRoot(dataSourceOptions(database)),
      DbModule.forRoot(),
      FeatureFoldersModule.forRoot({
        root: features ?? join(import.meta.dirname, 'features'),
        api: { prefix: 'api', default: false },
      }),
    ],
  })
  class AppModule {}

  return NestFactory.create(AppModule, adapter, { logger: ['error'] });
};
