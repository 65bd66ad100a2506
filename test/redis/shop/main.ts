// One process of the shop: `web` serves HTTP, `worker` handles events, and `both` does both.
import { type INestApplicationContext, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import { FeatureFoldersModule } from 'nestjs-feature-folders';
import { EventsModule } from 'nestjs-feature-folders/events';
import { DbModule } from 'nestjs-feature-folders/typeorm';
import { join } from 'node:path';
import { Order, Receipt } from './entities.js';

const { ROLE, DATABASE, EVENTS } = process.env;

@Module({
  imports: [
    TypeOrmModule.forRoot({ ...JSON.parse(DATABASE!), entities: [Order, Receipt] }),
    DbModule.forRoot(),
    EventsModule.forRoot({ ...JSON.parse(EVENTS!), worker: ROLE !== 'web' }),
    FeatureFoldersModule.forRoot({
      root: join(import.meta.dirname, 'features'),
      api: { prefix: 'api' },
      imports: [TypeOrmModule.forFeature([Receipt])],
    }),
  ],
})
class AppModule {}

let app: INestApplicationContext;
if (ROLE === 'worker') {
  app = await NestFactory.createApplicationContext(AppModule, { logger: ['error'] });
  process.send!({});
} else {
  const server = (app = await NestFactory.create(AppModule, { logger: ['error'] }));
  await server.listen(0, '127.0.0.1');
  process.send!({ url: await server.getUrl() });
}
app.enableShutdownHooks();
// With no exit() here, a timer or a connection that is left open shows as a process that stays.
process.on('disconnect', () => void app.close());
