import fc from 'fast-check';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { eventually } from '../support/eventually.js';
import { type Instance, REDIS_URL, Shop } from './shop.js';

const COMMANDS = 2000;
const UNHANDLED = "feature_folders_outbox WHERE state <> 'handled'";
const quick = { lease: 1500, pollInterval: 100, retryDelay: 50 };

let shop: Shop;
afterEach(() => shop.close());

/** Places the orders, while each process is killed and started again `rounds` times. */
async function placeUnderFire(instances: Instance[], rounds: number, seed: number) {
  const kills = rounds * instances.length;
  const gap = Math.floor(COMMANDS / (kills + 1));
  const moment = fc.record({ after: fc.nat(Math.floor(gap / 2)), delay: fc.nat(20) });
  const moments = fc.sample(fc.noBias(moment), { seed, numRuns: kills });
  const outcomes = new Set<number>();
  // Sending waits for each kill, so that all of them fall inside the run.
  let [next, limit] = [0, 0];

  const place = async (number: number): Promise<number> => {
    for (let turn = Math.abs(number); ; turn++) {
      const servers = instances.filter(({ url }) => url);
      const status = await shop.place(servers[turn % servers.length], number);
      if (status) return status;
      await setTimeout(50);
    }
  };
  const send = async () => {
    while (next < COMMANDS) {
      if (next >= limit) {
        await setTimeout(10);
        continue;
      }
      const number = ++next;
      // A 409 says that the process had committed it, and died before its answer.
      outcomes.add(await place(number));
      if (number % 20 === 0) expect(await place(-number)).toBe(400);
    }
  };
  const kill = async () => {
    for (const [turn, { after, delay }] of moments.entries()) {
      limit = (turn + 1) * gap;
      while (next <= turn * gap + after) await setTimeout(2);
      await setTimeout(delay);
      const index = turn % instances.length;
      const { child, ended, role } = instances[index];
      child.kill('SIGKILL');
      expect(await ended).toEqual([null, 'SIGKILL']);
      instances[index] = await shop.start(role as 'web');
    }
    limit = COMMANDS;
  };
  await Promise.all([kill(), ...Array.from({ length: 6 }, send)]);
  expect([204, 409]).toEqual(expect.arrayContaining([...outcomes]));
}

async function expectEachHandledOnce(role: string) {
  await eventually(async () => expect(await shop.count(UNHANDLED)).toBe(0), 4000);
  expect(await shop.count('orders')).toBe(COMMANDS);
  const all = Array.from({ length: COMMANDS }, (_, index) => ({ number: index + 1, role }));
  for (const handler of ['bill', 'ship']) {
    const sql = `SELECT number, role FROM receipts WHERE handler = '${handler}' ORDER BY number`;
    expect(await shop.source.query(sql)).toEqual(all);
  }
  // Or else no kill hit a handler, and the run showed nothing.
  expect(await shop.count('feature_folders_outbox WHERE attempts > 1')).toBeGreaterThan(0);
  expect(shop.output).toBe('');
}

test('on SQLite alone, kills lose no event and double no write', async () => {
  shop = await new Shop(quick).open('sqlite');
  await placeUnderFire([await shop.start('both')], 5, 1);
  await expectEachHandledOnce('both');
});

test('nor on PostgreSQL, with two instances and two BullMQ workers', async () => {
  shop = await new Shop({ ...quick, redis: REDIS_URL }).open('postgres');
  const roles = ['worker', 'web', 'worker', 'web'] as const;
  await placeUnderFire(await Promise.all(roles.map((role) => shop.start(role))), 2, 2);
  await expectEachHandledOnce('worker');
});

test('nor on MariaDB, with two instances that deliver by themselves', async () => {
  shop = await new Shop(quick).open('mariadb');
  await placeUnderFire(await Promise.all([shop.start('both'), shop.start('both')]), 2, 3);
  await expectEachHandledOnce('both');
});

test('a worker finishes its handler on SIGTERM, and a closed app leaves nothing open', async () => {
  shop = await new Shop({ redis: REDIS_URL }).open('postgres');
  const [web, worker] = await Promise.all([
    shop.start('web'),
    shop.start('worker', { HANDLER_MS: 500 }),
  ]);
  await Promise.all([once(worker.child, 'message'), shop.place(web, 1)]);
  worker.child.kill('SIGTERM');
  await worker.ended;
  expect(await shop.count("receipts WHERE handler = 'bill'")).toBe(1);
  for (const { child, ended } of [web, await shop.start('worker')]) {
    child.disconnect();
    expect(await ended).toEqual([0, null]);
  }
  expect(shop.output).toBe('');
});

test('bullmq and ioredis are needed only with a Redis URL', async () => {
  const script = (code: string) => `data:text/javascript,${encodeURIComponent(code)}`;
  const hide = script(
    'export const resolve = (name, context, next) => next(name.replace(/^(bullmq|ioredis)$/, "absent-$1"), context)',
  );
  const flags = ['--import', script(`import { register } from 'node:module'; register("${hide}")`)];
  shop = await new Shop({}).open('sqlite');
  await shop.place(await shop.start('both', {}, flags), 1);
  await eventually(async () => expect(await shop.count('receipts')).toBe(2));
  const EVENTS = JSON.stringify({ redis: REDIS_URL });
  await expect(shop.start('both', { EVENTS }, flags)).rejects.toThrow('npm install bullmq ioredis');
});
