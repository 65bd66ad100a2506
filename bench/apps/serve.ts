// The process of one server. It tells its parent its port, and its usage when asked.
import type { AbstractHttpAdapter } from '@nestjs/core';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { CreateApp, Setup } from './setup.js';

export interface Started {
  readonly port: number;
  readonly startMs: number;
}

export interface Usage {
  readonly cpuMs: number;
  readonly rssMb: number;
  /** What is left after a collection, if one was asked for. */
  readonly heapMb: number;
}

async function adapterOf({ adapter }: Setup): Promise<AbstractHttpAdapter> {
  return adapter === 'node'
    ? new (await import('@nestjs/platform-node')).NodeAdapter()
    : new (await import('@nestjs/platform-express')).ExpressAdapter();
}

const setup = JSON.parse(process.argv[2]) as Setup;
const { createApp } = (await import(`./${setup.app}/app.js`)) as { createApp: CreateApp };
const app = await createApp(await adapterOf(setup), setup);
await app.listen(0, '127.0.0.1');

process.on('disconnect', () => process.exit());
process.on('message', ({ collects }: { collects: boolean }) => {
  const { user, system } = process.cpuUsage();
  if (collects) gc!();
  const { rss, heapUsed } = process.memoryUsage();
  const usage = { cpuMs: (user + system) / 1e3, rssMb: rss / 2 ** 20, heapMb: heapUsed / 2 ** 20 };
  process.send!(usage satisfies Usage);
});
const { port } = (app.getHttpServer() as Server).address() as AddressInfo;
process.send!({ port, startMs: performance.now() } satisfies Started);
