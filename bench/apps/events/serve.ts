// One process of the events benchmark. It makes the sales that its parent asks for.
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import { Mediator } from 'nestjs-feature-folders';
import { EventsModule, type EventsOptions, Outbox } from 'nestjs-feature-folders/events';
import { DbModule } from 'nestjs-feature-folders/typeorm';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { dataSourceOptions } from '../setup.js';
import { Entry, providers, Sell, stamps } from './features.js';

/** With no sales to make, it only answers. */
export interface Sales {
  readonly count: number;
  readonly callers: number;
  readonly pauseMs?: number;
}

export interface Done {
  /** From the first command until the outbox had nothing waiting. */
  readonly seconds: number;
  readonly committing: [sale: number, ms: number][];
  readonly handled: [sale: number, ms: number][];
}

const [database, options] = JSON.parse(process.argv[2]) as [string, EventsOptions];

@Module({
  imports: [
    TypeOrmModule.forRoot({ ...dataSourceOptions(database), entities: [Entry], synchronize: true }),
    DbModule.forRoot(),
    EventsModule.forRoot(options),
  ],
  providers,
})
class AppModule {}

const app = await NestFactory.createApplicationContext(AppModule, { logger: ['error', 'warn'] });
const [mediator, outbox] = [app.get(Mediator), app.get(Outbox)];
let sold = 0;

async function sell({ count, callers, pauseMs }: Sales): Promise<Done> {
  const [start, last] = [performance.now(), sold + count];
  const call = async (): Promise<void> => {
    while (sold < last) {
      await mediator.send(new Sell(++sold));
      // As a request would, each comes in a turn of its own.
      await (pauseMs ? setTimeout(pauseMs) : setImmediate());
    }
  };
  await Promise.all(Array.from({ length: callers }, call));
  while ((await outbox.counts()).waiting > 0) await setTimeout(20);
  const seconds = (performance.now() - start) / 1000;
  const done = { seconds, committing: [...stamps.committing], handled: [...stamps.handled] };
  for (const times of Object.values(stamps)) times.clear();
  return done;
}

process.on('disconnect', () => void app.close());
process.on('message', (sales: Sales) => void sell(sales).then((done) => process.send!(done)));
process.send!({});
