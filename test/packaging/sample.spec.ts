import { Redis } from 'ioredis';
import { simpleParser } from 'mailparser';
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { SMTPServer } from 'smtp-server';
import { tempFolder, whenDone } from '../support/app.js';
import { Client } from '../support/client.js';
import { eventually } from '../support/eventually.js';
import { CHECKOUT } from './workshop.js';

// These run the sample as `npm run build` left it.

const REDIS_URL = process.env.REDIS_URL ?? 'redis://127.0.0.1:6379';

async function start(entry: string, env: NodeJS.ProcessEnv) {
  const child = spawn(process.execPath, [join(CHECKOUT, 'dist/app', entry)], {
    env: { PORT: '0', ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const ended = once(child, 'exit');
  const stop = async () => void (child.kill(), await ended);
  whenDone(stop);
  const failed = ended.then(() => Promise.reject(new Error(`${entry} has ended.`)));
  const [output] = await Promise.race([once(child.stdout, 'data'), failed]);
  return { output: String(output), stop };
}

async function placeOrder(env: NodeJS.ProcessEnv) {
  const client = new Client(/http\S+/.exec((await start('main.js', env)).output)![0]);
  await client.json('POST', '/api/account/sign-in', { userId: 2 });
  const order = { title: 'Büro chairs', amount: 480, approvalListId: 3 };
  expect((await client.json('POST', '/api/purchase-orders', order)).status).toBe(201);
}

it('writes its mails into MAIL_DIR', async () => {
  const MAIL_DIR = tempFolder();
  await placeOrder({ DATABASE_URL: 'sqlite::memory:', MAIL_DIR });
  const file = expect.stringMatching(/\.eml$/);
  await eventually(async () => expect(readdirSync(MAIL_DIR)).toEqual([file, file]));
});

it('leaves them to a worker, which has them from Redis and sends them to SMTP_URL', async () => {
  const mails: string[] = [];
  const smtp = new SMTPServer({
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    onData: (stream, { envelope }, done) =>
      void simpleParser(stream).then(({ subject }) => {
        mails.push(`${envelope.rcptTo[0].address} ${subject}`);
        done();
      }),
  });
  await once(smtp.listen(0, '127.0.0.1'), 'listening');
  whenDone(() => new Promise((closed) => smtp.close(closed)));
  const redis = new Redis(REDIS_URL);
  const REDIS_PREFIX = `sample-${randomUUID()}`;
  const keys = () => redis.keys(`${REDIS_PREFIX}:*`);
  whenDone(async () => {
    for (const key of await keys()) await redis.del(key);
    redis.disconnect();
  });
  const env = {
    DATABASE_URL: `sqlite:${join(tempFolder(), 'sample.sqlite')}`,
    SMTP_URL: `smtp://127.0.0.1:${(smtp.server.address() as AddressInfo).port}`,
    ...{ REDIS_URL, REDIS_PREFIX },
  };

  await placeOrder({ ...env, ROLE: 'web' });
  await eventually(async () => expect(await redis.llen(`${REDIS_PREFIX}:events:wait`)).toBe(2));
  expect(mails).toEqual([]);
  const worker = await start('worker.js', env);
  expect(worker.output).toBe('The worker is waiting for events.\n');
  await eventually(async () => expect(mails).toHaveLength(2));
  await worker.stop();
  expect(mails.sort()).toEqual(
    ['dunmore', 'esterhazy'].map(
      (name) => `${name}@example.com Your approval is needed: Büro chairs`,
    ),
  );
});
