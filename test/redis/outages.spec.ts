import { Logger } from '@nestjs/common';
import { Redis } from 'ioredis';
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { inspect } from 'node:util';
import { AfterCommit, type EventsOptions } from '../../libs/events/index.js';
import { Db } from '../../libs/typeorm/index.js';
import { signal } from '../data/app.js';
import { EventsApp, note } from '../data/events-app.js';
import { eventually } from '../support/eventually.js';

const PASSWORD = 'hunter/2';
const HOUR = 3_600_000;

/** A Redis of the test's own, which keeps nothing when it is killed. */
class OwnRedis {
  private child?: ChildProcess;

  constructor(private readonly port: number) {}

  url(password = PASSWORD) {
    return `redis://:${encodeURIComponent(password)}@127.0.0.1:${this.port}`;
  }

  async start() {
    const options = ['--bind', '127.0.0.1', '--save', '', '--requirepass', PASSWORD];
    const child = spawn('redis-server', ['--port', String(this.port), ...options], {
      cwd: tmpdir(),
    });
    let output = '';
    child.stdout.on('data', (text) => (output += text));
    await once(child, 'spawn');
    this.child = child;
    await eventually(async () => expect(output).toContain('Ready to accept'));
  }

  signal(name: NodeJS.Signals) {
    this.child!.kill(name);
  }

  async kill() {
    const { child } = this;
    this.child = undefined;
    if (child?.kill('SIGKILL')) await once(child, 'exit');
  }

  async ask<T>(question: (client: Redis) => Promise<T>) {
    const client = new Redis(this.url());
    return question(client).finally(() => client.disconnect());
  }
}

class Asked {
  constructor(readonly text: string) {}
}

let work: (() => unknown) | undefined;

@AfterCommit(Asked)
class Worker {
  constructor(private readonly db: Db) {}

  async handle({ text }: Asked) {
    await work?.();
    this.db.add(note(text));
  }
}

let redis: OwnRedis;
let app: EventsApp;
let log: string;

beforeEach(async () => {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  redis = new OwnRedis((probe.address() as AddressInfo).port);
  await once(probe.close(), 'close');
  [work, log] = [undefined, ''];
});

afterEach(() => app.stop().finally(() => redis.kill()));

async function open(options: EventsOptions = {}) {
  app = new EventsApp();
  await app.open([Worker], { redis: redis.url(), prefix: 'own', lease: HOUR, ...options });
  const write = (...parts: unknown[]) => void (log += `${inspect(parts, { depth: 9 })}\n`);
  Logger.overrideLogger({ log: write, warn: write, error: write });
}

const raise = (texts: string) => app.raise(...[...texts].map((text) => new Asked(text)));
const handled = (texts: string) =>
  eventually(async () => expect(await app.notes()).toEqual([...texts]));

/** Leaves one event running, and the others as jobs in Redis. */
async function queueUp(texts: string) {
  const blocked = signal();
  work = () => blocked;
  await raise(texts);
  await eventually(async () => {
    expect(await redis.ask((client) => client.llen('own:events:wait'))).toBe(texts.length - 1);
  });
  return blocked.send;
}

test('the app starts and commands succeed with Redis down, and their events follow', async () => {
  await open();
  await raise('ab');
  await eventually(async () => expect(log).toContain('Events wait in the outbox.'));
  expect(await app.notes()).toEqual([]);
  await redis.start();
  await handled('ab');
  await redis.kill();
  await raise('cd');
  await redis.start();
  await handled('abcd');
  expect(log).toContain('Redis is back.');
});

test('jobs that a restart of Redis lost are relayed again at once', async () => {
  await redis.start();
  await open({ concurrency: 1 });
  const unblock = await queueUp('abcd');
  await redis.kill();
  unblock();
  await raise('e');
  await redis.start();
  await handled('abcde');
});

test('jobs that were lost unnoticed are relayed again after the lease', async () => {
  await redis.start();
  await open({ concurrency: 1, lease: 1000 });
  const unblock = await queueUp('abc');
  await redis.ask((client) => client.flushall());
  unblock();
  await handled('abc');
});

test('a Redis that hangs holds up no command', async () => {
  await redis.start();
  await open();
  await raise('a');
  await handled('a');
  redis.signal('SIGSTOP');
  await raise('b');
  await eventually(async () => expect(log).toContain('Relaying events failed'));
  redis.signal('SIGCONT');
  await handled('ab');
});

test('retries and dead letters work as they do in the app, and no job stays behind', async () => {
  await redis.start();
  await open({ attempts: 3, retryDelay: 10 });
  work = () => Promise.reject(new Error('Down.'));
  await raise('a');
  await eventually(async () => expect(await app.outbox.counts()).toEqual({ waiting: 0, dead: 1 }));
  expect((await app.outbox.deadLetters()).items).toMatchObject([{ attempts: 3 }]);
  work = undefined;
  await app.outbox.retryAll();
  await handled('a');
  await eventually(async () =>
    expect(await redis.ask((client) => client.keys('own:events:*-*-*'))).toEqual([]),
  );
});

test('a refused password is reported, but not written to the log', async () => {
  await redis.start();
  await open({ redis: redis.url('hunter/3') });
  await raise('a');
  await eventually(async () => expect(log).toContain('WRONGPASS'));
  expect(log).not.toContain('hunter');
});

test.each(['SIGKILL', 'SIGSTOP'] as const)('the app closes after Redis got %s', async (name) => {
  await redis.start();
  await open();
  await raise('a');
  await handled('a');
  if (name === 'SIGKILL') await redis.kill();
  else redis.signal(name);
  await raise('b');
  await app.delivery.onModuleDestroy();
  expect(await app.outbox.counts()).toEqual({ waiting: 1, dead: 0 });
});
