import { fork } from 'node:child_process';
import { once } from 'node:events';
import { Agent, request, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { type AdapterName, dataSourceOptions } from '../apps/setup.js';
import { Cleanup } from './cleanup.js';
import { createDatabase } from './databases.js';
import { CONNECTIONS } from './processes.js';
import { type Call, TOKEN } from './works.js';

/** The server's memory, after a full collection. */
export interface SoakPoint {
  readonly requests: number;
  readonly seconds: number;
  readonly heapMb: number;
  readonly rssMb: number;
}

type Memory = Pick<SoakPoint, 'heapMb' | 'rssMb'>;
type Mixed = (n: number) => [status: number, method: Call['method'], path: string, body?: string];

const SERVE = 'soak-server';
const SORTS = ['id', '-name', 'album', 'composer', '-unitPrice'];
const LANGUAGES = ['en', 'de', 'fr', 'ja', 'de-Latn'];

const row = (n: number): number => 1 + (n % 997);
const track = (n: number): Record<string, string> => ({
  name: `Take ${n}`,
  albumId: '90',
  milliseconds: String(n),
  unitPrice: '1.29',
});
const form = (fields: object): string => String(new URLSearchParams({ _csrf: TOKEN, ...fields }));

// Most carry their own number, so that a cache with no bound would grow for the whole run.
const MIX: readonly Mixed[] = [
  (n) => [200, 'GET', `/tracks?page=${n % 37 || 1}&pageSize=5&sort=${SORTS[n % 5]}&from=${n}`],
  (n) => [200, 'GET', `/tracks/details/${row(n)}?theme=${n % 2 ? 'dark' : n}`],
  (n) => [200, 'GET', `/api/tracks/${row(n)}?x${n}=1`],
  (n) => [200, 'GET', `/api/tracks/${row(n)}`],
  (n) => [200, 'GET', `/api/tracks?pageSize=3&search=${n % 3 ? '' : n}`],
  (n) => [204, 'PUT', `/api/tracks/${row(n)}`, JSON.stringify(track(n))],
  (n) => [303, 'POST', `/tracks/edit/${row(n)}`, form(track(n))],
  (n) => [400, 'POST', `/tracks/edit/${row(n)}`, form({ milliseconds: `x${n}`, [`f${n}`]: 1 })],
  (n) => [400, 'PUT', `/api/tracks/${row(n)}`, JSON.stringify({ [`f${n}`]: 1 })],
  (n) => [400, 'GET', `/api/tracks/scroll?cursor=${n}`],
  (n) => [404, 'GET', `/nowhere/${n}`],
  (n) => [404, 'GET', `/api/tracks/${n + 10_000}`],
  (n) => [404, 'GET', `/tracks/details/${n + 10_000}`],
];

/** Sends mixed requests to one server, and fails if any gets another status than it should. */
export function soak(
  adapter: AdapterName = 'node',
  requests = 500_000,
  points = 10,
): Promise<SoakPoint[]> {
  return Cleanup.after(async (cleanup) => {
    const { address } = await createDatabase('sqlite', cleanup);
    const env = { ...process.env, NODE_ENV: 'production' };
    const server = fork(import.meta.filename, [SERVE, adapter, address], {
      env,
      execArgv: ['--expose-gc'],
    });
    const ended = once(server, 'exit');
    cleanup.add(() => (server.kill(), ended));
    const answer = async <T>(): Promise<T> => {
      const failed = ended.then(() => Promise.reject(new Error('The server has ended.')));
      return ((await Promise.race([once(server, 'message'), failed])) as [T])[0];
    };
    const port = await answer<number>();
    const agent = new Agent({ keepAlive: true });
    cleanup.add(() => agent.destroy());

    const found: SoakPoint[] = [];
    const start = performance.now();
    let sent = 0;
    while (found.length < points) {
      const until = Math.round((requests * (found.length + 1)) / points);
      const connection = async (): Promise<void> => {
        while (sent < until) await send(agent, port, sent++);
      };
      await Promise.all(Array.from({ length: CONNECTIONS }, connection));
      server.send('memory');
      const seconds = (performance.now() - start) / 1000;
      found.push({ requests: sent, seconds, ...(await answer<Memory>()) });
    }
    return found;
  });
}

function send(agent: Agent, port: number, n: number): Promise<void> {
  const [status, method, path, body] = MIX[n % MIX.length](n);
  // One visitor in a hundred has a region and a tenant that are seldom seen.
  const isRare = n % 100 < 1;
  const region = isRare ? String(100 + (Math.floor(n / 100) % 887)) : 'CH';
  const headers = {
    host: `t${isRare ? n : n % 3}.example.test`,
    cookie: `csrf=${TOKEN}; visit=${n}`,
    accept: path.startsWith('/api') ? 'application/json' : 'text/html',
    'accept-language': `${LANGUAGES[Math.floor(n / 7) % 5]}-${region}, x-${isRare ? n : 0};q=0.1`,
    ...(body && {
      'content-type': method === 'PUT' ? 'application/json' : 'application/x-www-form-urlencoded',
    }),
  };
  return new Promise((resolve, reject) => {
    request({ host: '127.0.0.1', port, agent, method, path, headers }, (response) => {
      if (response.statusCode === status) response.on('end', resolve).resume();
      else reject(new Error(`${method} ${path} gave ${response.statusCode}, not ${status}.`));
    })
      .on('error', reject)
      .end(body);
  });
}

/** The benchmark's slices, with the languages and variants that the timed runs do without. */
async function serve(adapter: string, database: string): Promise<void> {
  const { NestFactory } = await import('@nestjs/core');
  const { TypeOrmModule } = await import('@nestjs/typeorm');
  const { DbModule } = await import('nestjs-feature-folders/typeorm');
  const { FeatureFoldersModule, languageExpander, tenantExpander, themeExpander } =
    await import('nestjs-feature-folders');
  const expanders = [tenantExpander(), themeExpander({ themes: ['dark'] }), languageExpander()];
  const imports = [
    TypeOrmModule.forRoot(dataSourceOptions(database)),
    DbModule.forRoot(),
    FeatureFoldersModule.forRoot({
      root: join(import.meta.dirname, '../apps/ours/features'),
      api: { default: false },
      locales: ['de', 'fr'],
      views: { expanders },
    }),
  ];
  const platform =
    adapter === 'node'
      ? new (await import('@nestjs/platform-node')).NodeAdapter()
      : new (await import('@nestjs/platform-express')).ExpressAdapter();
  const app = await NestFactory.create({ module: class {}, imports }, platform, {
    logger: ['error'],
  });
  await app.listen(0, '127.0.0.1');
  process.on('disconnect', () => process.exit());
  process.on('message', () => {
    gc!();
    const { heapUsed, rss } = process.memoryUsage();
    process.send!({ heapMb: heapUsed / 2 ** 20, rssMb: rss / 2 ** 20 } satisfies Memory);
  });
  process.send!(((app.getHttpServer() as Server).address() as AddressInfo).port);
}

if (process.argv[2] === SERVE) await serve(process.argv[3], process.argv[4]);
