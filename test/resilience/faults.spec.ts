import fc from 'fast-check';
import { mkdtempSync, rmSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DataSource, type DataSourceOptions } from 'typeorm';
import { eventually } from '../support/eventually.js';
import { atEnd, compile, type Instance, start } from './child-app.js';
import { Cluster } from './cluster.js';

const POOL = 4;
const CLIENTS = 8;

let main: string;
let cluster: Cluster;
let lastNumber = 0;

beforeAll(async () => {
  main = compile('shop');
  cluster = await new Cluster().create();
});

const onPostgres = (extra = {}): DataSourceOptions => ({
  type: 'postgres',
  url: cluster.url,
  poolSize: POOL,
  applicationName: 'shop',
  extra,
});

function inFile(): DataSourceOptions {
  const folder = mkdtempSync(join(tmpdir(), 'shop-'));
  atEnd(() => rmSync(folder, { recursive: true }));
  return { type: 'better-sqlite3', database: join(folder, 'shop.sqlite'), enableWAL: true };
}

const startShop = (database: object, variables = {}) =>
  start(main, { DATABASE: JSON.stringify(database), ...variables });

/** `status` is undefined if no answer came. `halfway` comes after the command's first write. */
function place({ url, child }: Instance, fields: object = {}, agent?: Agent) {
  const number = ++lastNumber;
  const options = { method: 'POST', agent, headers: { 'content-type': 'application/json' } };
  const sent = request(`${url}/api/orders/place`, options);
  const status = new Promise<number | undefined>((resolve) => {
    sent.on('response', (answer) => resolve(answer.resume().statusCode));
    sent.on('error', () => resolve(undefined));
  });
  const halfway = new Promise<void>((resolve) => {
    const listen = (message: any) => message.halfway === number && resolve();
    child.setMaxListeners(0).on('message', listen);
    void status.then(() => child.off('message', listen));
  });
  sent.end(JSON.stringify({ number, ...fields }));
  return { number, status, halfway, hangUp: () => void sent.destroy() };
}

/** Clients that never let go of their connections, as a proxy's do not. */
function keepBusy(app: Instance) {
  const agent = new Agent({ keepAlive: true });
  const statuses = new Map<number, number | undefined>();
  let isOn = true;
  const client = async () => {
    while (isOn) {
      const { number, status } = place(app, {}, agent);
      statuses.set(number, await status);
      if (!statuses.get(number)) await new Promise((resolve) => setTimeout(resolve, 20));
    }
  };
  const clients = Array.from({ length: CLIENTS }, client);
  const having = (status?: number) =>
    [...statuses.keys()].filter((n) => statuses.get(n) === status);
  return {
    having,
    async untilMore(status: number, count = 20) {
      const goal = having(status).length + count;
      await eventually(
        async () => expect(having(status).length).toBeGreaterThanOrEqual(goal),
        1200,
      );
    },
    async stop() {
      isOn = false;
      await Promise.all(clients);
      agent.destroy();
      return new Set(statuses.values());
    },
  };
}

/** The stored orders, once it is certain that each is whole. */
async function wholeOrders(database: DataSourceOptions) {
  const source = await new DataSource(database).initialize();
  const numbers = async (table: string): Promise<number[]> =>
    (await source.query(`SELECT number FROM ${table} ORDER BY 1`)).map(({ number }: any) => number);
  const [orders, lines] = [await numbers('orders'), await numbers('lines')];
  await source.destroy();
  expect(lines).toEqual(orders.flatMap((number) => [number, number]));
  return orders;
}

/** Commands that each wait inside their transaction can only all get there if the pool is whole. */
async function expectWholePool(app: Instance) {
  const states = () =>
    cluster.rows("SELECT state FROM pg_stat_activity WHERE application_name = 'shop'");
  await eventually(async () =>
    expect((await states()).filter((row) => row.state !== 'idle')).toEqual([]),
  );
  const orders = Array.from({ length: POOL }, () => place(app, { pause: 1500 }));
  const first = await Promise.race([
    Promise.all(orders.map(({ halfway }) => halfway)).then(() => 'all are halfway'),
    ...orders.map(({ status }) => status),
  ]);
  expect(first).toBe('all are halfway');
  expect(await states()).toHaveLength(POOL);
  for (const { status } of orders) expect(await status).toBe(204);
}

async function terminate(app: Instance) {
  app.child.kill('SIGTERM');
  expect(await app.ended).toEqual([null, 'SIGTERM']);
}

describe('a running app', () => {
  let app: Instance;

  beforeAll(async () => {
    app = await startShop(onPostgres({ query_timeout: 2000 }), {
      DB_OPTIONS: '{"maxPageSize":5000}',
    });
  });
  afterAll(() => terminate(app));

  test('finishes the commands of clients that hang up', async () => {
    const load = keepBusy(app);
    const left: number[] = [];
    for (let round = 0; round < 25; round++) {
      const order = place(app, { pause: 30 });
      await order.halfway;
      order.hangUp();
      left.push(order.number);
    }
    expect(await load.stop()).toEqual(new Set([204]));
    await expectWholePool(app);
    expect(await wholeOrders(onPostgres())).toEqual(expect.arrayContaining(left));
    expect(app.output()).toBe('');
  });

  test('runs no command whose body was cut short', async () => {
    const number = ++lastNumber;
    const bodies = {
      'application/json': `{"number":${number}}`,
      'application/x-www-form-urlencoded': `number=${number}`,
      'multipart/form-data; boundary=b': `--b\r\nContent-Disposition: form-data; name="number"\r\n\r\n${number}\r\n--b--\r\n`,
    };
    for (const [type, body] of Object.entries(bodies)) {
      const headers = { 'content-type': type, 'content-length': body.length + 1 };
      const sent = request(`${app.url}/api/orders/place`, { method: 'POST', headers });
      await new Promise((resolve) => sent.on('error', () => {}).write(body, resolve));
      // By the time of this answer, the server has had what was sent.
      await place(app).status;
      sent.destroy();
    }
    await place(app).status;
    expect(await wholeOrders(onPostgres())).not.toContain(number);
    expect(app.output()).toBe('');
  });

  test('takes its page size from the option, and answers no cursor with a 500', async () => {
    const get = (query: string) => app.client.get(`/api/orders?by=toCursorPage&${query}`);
    expect((await get('pageSize=5000')).status).toBe(200);
    const [mark] = JSON.parse(Buffer.from((await get('')).body.nextCursor, 'base64url').toString());
    const value = fc.oneof(
      fc.jsonValue({ maxDepth: 1 }),
      fc.string({ unit: 'binary' }),
      fc.double(),
    );
    const forged = fc
      .tuple(fc.boolean(), value)
      .map((rest) => Buffer.from(JSON.stringify([mark, ...rest])).toString('base64url'));
    const property = fc.asyncProperty(
      fc.oneof(forged, forged, fc.base64String()),
      async (cursor) => {
        expect([200, 400]).toContain((await get(`cursor=${encodeURIComponent(cursor)}`)).status);
      },
    );
    await fc.assert(property, { seed: 9, numRuns: 200 });
  });

  test('drops a connection that it could not roll back', async () => {
    const load = keepBusy(app);
    // The driver gives up on the statement, and then on the ROLLBACK that waits behind it.
    const stalled = place(app, { stall: 4800 });
    expect(await stalled.status).toBe(500);
    await load.untilMore(204);
    await load.stop();
    await expectWholePool(app);
    expect(await wholeOrders(onPostgres())).not.toContain(stalled.number);
  });

  test.each(['fast', 'immediate'] as const)(
    'outlives a %s restart of the database',
    async (mode) => {
      const load = keepBusy(app);
      await load.untilMore(204);
      const caught = place(app, { pause: 2000 });
      await caught.halfway;
      await cluster.stop(mode);
      await load.untilMore(500);
      expect((await app.client.get('/api/orders')).body).toMatchObject({
        status: 500,
        detail: 'Something went wrong on our side.',
      });
      await cluster.start();
      await load.untilMore(204);
      expect(await caught.status).toBe(500);
      expect(await load.stop()).toEqual(new Set([204, 500]));
      await expectWholePool(app);
      const stored = await wholeOrders(onPostgres());
      expect(stored).toEqual(expect.arrayContaining(load.having(204)));
      expect(stored).not.toContain(caught.number);
    },
  );
});

describe('on SIGTERM', () => {
  test.each([
    ['express', 'PostgreSQL', onPostgres],
    ['fastify', 'PostgreSQL', onPostgres],
    ['node', 'SQLite', inFile],
  ])('%s on %s answers what it has begun, and ends under load', async (ADAPTER, _name, where) => {
    const database = where();
    const app = await startShop(database, { ADAPTER });
    const load = keepBusy(app);
    await load.untilMore(204);
    const slow = place(app, { pause: 500 }, new Agent({ keepAlive: true }));
    await slow.halfway;
    await terminate(app);
    await load.stop();
    expect(await slow.status).toBe(204);
    const stored = (await wholeOrders(database)).filter((number) => number >= load.having(204)[0]);
    const answered = new Set([slow.number, ...load.having(204)]);
    expect(stored.filter((number) => !answered.has(number))).toEqual([]);
    expect(await wholeOrders(database)).toEqual(expect.arrayContaining([...answered]));
    expect([load.having(500), app.output()]).toEqual([[], '']);
  });

  test('commands whose clients have left get their time, and are then rolled back', async () => {
    const app = await startShop(onPostgres(), { DB_OPTIONS: '{"shutdownTimeout":2000}' });
    const orders = [600, 600, 60_000, 60_000].map((pause) => place(app, { pause }));
    await Promise.all(orders.map(({ halfway }) => halfway));
    // These wait for a connection. Given one with half an order in it, they would commit that.
    const queued = [
      place(app),
      place(app),
      place(app, { pause: 60_000 }),
      place(app, { pause: 60_000 }),
      place(app),
      place(app),
    ];
    await app.client.get('/nowhere');
    for (const order of [...orders, ...queued]) order.hangUp();
    await terminate(app);
    const stored = await wholeOrders(onPostgres());
    expect(orders.map(({ number }) => stored.includes(number))).toEqual([true, true, false, false]);
    expect(app.output()).toMatch(/Rolling back \d unfinished/);
  });
});
