import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import { FeatureFoldersModule } from 'nestjs-feature-folders';
import { DbModule } from 'nestjs-feature-folders/typeorm';
import { join } from 'node:path';
import { Line, Order } from './entities.js';

const { ADAPTER = 'express', DATABASE, DB_OPTIONS = '{}' } = process.env;
const database = DATABASE ? JSON.parse(DATABASE) : { type: 'better-sqlite3', database: ':memory:' };

@Module({
  imports: [
    TypeOrmModule.forRoot({ ...database, entities: [Order, Line], synchronize: true }),
    DbModule.forRoot(JSON.parse(DB_OPTIONS)),
    FeatureFoldersModule.forRoot({
      root: join(import.meta.dirname, 'features'),
      api: { prefix: 'api' },
      imports: [TypeOrmModule.forFeature([Line])],
    }),
  ],
})
class AppModule {}

const platform = await import(`@nestjs/platform-${ADAPTER}`);
const Adapter = platform.ExpressAdapter ?? platform.FastifyAdapter ?? platform.NodeAdapter;
const app = await NestFactory.create(AppModule, new Adapter(), { logger: ['error', 'warn'] });
app.enableShutdownHooks();
// As behind a load balancer.
app.getHttpServer().keepAliveTimeout = 600_000;
await app.listen(0, '127.0.0.1');
process.on('disconnect', () => process.exit());
process.send!(await app.getUrl());
