import { Redis } from 'ioredis';
import type { EventsOptions } from 'nestjs-feature-folders/events';
import { fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import type { Done, Sales } from '../apps/events/serve.js';
import { Cleanup } from './cleanup.js';
import { createDatabase, POSTGRES_URL } from './databases.js';
import { CONNECTIONS } from './processes.js';
import { median, quantile } from './statistics.js';

const REDIS_URL = process.env.BENCH_REDIS_URL;
const WARM_UP: Sales = { count: 500, callers: CONNECTIONS };
const BUSY: Sales = { count: 2000, callers: CONNECTIONS };
const IDLE: Sales = { count: 200, callers: 1, pauseMs: 15 };

export interface EventFigures {
  readonly setup: string;
  /** Each is a command that writes a row and raises an event, and a handler that writes a row. */
  readonly perSecond: number;
  /** From just before the commit to the start of the handler, with nothing else to do. */
  readonly medianMs: number;
  readonly p99Ms: number;
}

/** PostgreSQL needs `BENCH_POSTGRES_URL`, and BullMQ also `BENCH_REDIS_URL`; else they are left out. */
export async function measureEvents(): Promise<EventFigures[]> {
  const figures = [await measure('SQLite, in the app', 'sqlite')];
  if (!POSTGRES_URL) return figures;
  figures.push(await measure('PostgreSQL, in the app', 'postgres'));
  if (REDIS_URL) figures.push(await measure('PostgreSQL, a BullMQ worker', 'postgres', REDIS_URL));
  return figures;
}

function measure(
  setup: string,
  kind: 'sqlite' | 'postgres',
  redis?: string,
): Promise<EventFigures> {
  return Cleanup.after(async (cleanup) => {
    const { address } = await createDatabase(kind, cleanup);
    const prefix = `bench-${randomUUID()}`;
    if (redis) cleanup.add(() => deleteKeys(redis, prefix));
    const app = await start(address, { redis, prefix, worker: !redis }, cleanup);
    const worker = redis ? await start(address, { redis, prefix }, cleanup) : undefined;
    const run = async (sales: Sales): Promise<{ seconds: number; delays: number[] }> => {
      const done = await app(sales);
      const handled = new Map((worker ? await worker({ count: 0, callers: 0 }) : done).handled);
      if (handled.size !== sales.count) {
        throw new Error(`${setup}: ${handled.size} of ${sales.count} events were handled.`);
      }
      return { ...done, delays: done.committing.map(([sale, ms]) => handled.get(sale)! - ms) };
    };
    await run(WARM_UP);
    const perSecond = BUSY.count / (await run(BUSY)).seconds;
    const { delays } = await run(IDLE);
    return { setup, perSecond, medianMs: median(delays), p99Ms: quantile(delays, 0.99) };
  });
}

async function start(
  database: string,
  options: EventsOptions,
  cleanup: Cleanup,
): Promise<(sales: Sales) => Promise<Done>> {
  const file = new URL('../apps/events/serve.js', import.meta.url);
  const child = fork(file, [JSON.stringify([database, options])], { execArgv: [] });
  const ended = once(child, 'exit');
  cleanup.add(() => (child.kill(), ended));
  const answer = async (): Promise<Done> => {
    const failed = ended.then(() => Promise.reject(new Error('The events app has ended.')));
    return (await Promise.race([once(child, 'message'), failed]))[0] as Done;
  };
  await answer();
  return (sales) => (child.send(sales), answer());
}

async function deleteKeys(url: string, prefix: string): Promise<void> {
  const redis = new Redis(url);
  for await (const keys of redis.scanStream({ match: `${prefix}:*` }) as AsyncIterable<string[]>) {
    if (keys.length > 0) await redis.del(keys);
  }
  redis.disconnect();
}
