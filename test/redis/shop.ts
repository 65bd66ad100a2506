import { Redis } from 'ioredis';
import { type ChildProcess, fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { DataSource, type DataSourceOptions } from 'typeorm';
import ts from 'typescript';
import { walkFolder } from '../../libs/common/index.js';
import { CreateOutboxTable, type EventsOptions } from '../../libs/events/index.js';
import { Order, Receipt } from './shop/entities.js';

export const REDIS_URL = process.env.REDIS_URL ?? 'redis://127.0.0.1:6379';
const SERVERS = {
  postgres: process.env.POSTGRES_URL ?? 'postgres://postgres@127.0.0.1:5432/postgres',
  mariadb: process.env.MARIADB_URL ?? 'mysql://root@127.0.0.1:3306/test',
};

export interface Instance {
  readonly role: string;
  readonly child: ChildProcess;
  /** Its exit code and signal. */
  readonly ended: Promise<unknown[]>;
  readonly url?: string;
}

/** The app in `shop/`, as processes that share a database and run the built package. */
export class Shop {
  source: DataSource;
  /** What its processes have printed. */
  output = '';
  private readonly prefix = `test-${randomUUID()}`;
  private readonly undo: (() => unknown)[] = [];
  private database: DataSourceOptions;
  private folder: string;

  constructor(private readonly events: EventsOptions) {}

  async open(kind: 'sqlite' | keyof typeof SERVERS) {
    this.compile();
    this.database = kind === 'sqlite' ? this.inFile() : await this.onServer(kind);
    const schema = { entities: [Order, Receipt], migrations: [CreateOutboxTable] };
    const options = { ...this.database, ...schema, synchronize: true, migrationsRun: true };
    this.source = await new DataSource(options).initialize();
    this.undo.push(() => this.source.destroy());
    if (this.events.redis) this.undo.push(() => deleteKeys(this.prefix));
    return this;
  }

  async start(role: 'web' | 'worker' | 'both', variables = {}, execArgv: string[] = []) {
    const EVENTS = JSON.stringify({ ...this.events, prefix: this.prefix });
    const env = { ...process.env, ROLE: role, DATABASE: JSON.stringify(this.database), EVENTS };
    const child = fork(join(this.folder, 'main.js'), {
      env: { ...env, ...variables },
      execArgv,
      silent: true,
    });
    for (const stream of [child.stdout, child.stderr])
      stream!.on('data', (text) => (this.output += text));
    const ended = once(child, 'exit');
    this.undo.push(() => (child.kill('SIGKILL'), ended));
    const failed = once(child, 'close').then(() => Promise.reject(new Error(this.output)));
    const [{ url }] = await Promise.race([once(child, 'message'), failed]);
    return { role, child, ended, url } as Instance;
  }

  /** The status, or undefined if the process did not answer. */
  async place({ url }: Instance, number: number) {
    const request = {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ number }),
    };
    const response = await fetch(`${url}/api/orders/place`, request).catch(() => undefined);
    await response?.arrayBuffer().catch(() => undefined);
    return response?.status;
  }

  async count(rows: string) {
    const [{ count }] = await this.source.query(`SELECT COUNT(*) AS count FROM ${rows}`);
    return Number(count);
  }

  async close() {
    while (this.undo.length > 0) await this.undo.pop()!();
  }

  /** Into the package, where its own name leads to its build. */
  private compile() {
    if (!existsSync('dist/libs/events')) throw new Error('Run "npm run build" first.');
    this.folder = mkdtempSync('dist/shop-');
    this.undo.push(() => rmSync(this.folder, { recursive: true }));
    const compilerOptions = {
      target: ts.ScriptTarget.ES2023,
      module: ts.ModuleKind.ESNext,
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
    };
    for (const path of walkFolder('test/redis/shop')) {
      const file = join(this.folder, path.replace(/ts$/, 'js'));
      const source = readFileSync(join('test/redis/shop', path), 'utf8');
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, ts.transpileModule(source, { compilerOptions }).outputText);
    }
  }

  private inFile(): DataSourceOptions {
    const folder = mkdtempSync(join(tmpdir(), 'shop-'));
    this.undo.push(() => rmSync(folder, { recursive: true }));
    return { type: 'better-sqlite3', database: join(folder, 'shop.sqlite'), enableWAL: true };
  }

  private async onServer(type: keyof typeof SERVERS): Promise<DataSourceOptions> {
    const server = await new DataSource({ type, url: SERVERS[type] }).initialize();
    const name = `test_${randomUUID().replaceAll('-', '')}`;
    this.undo.push(() => server.destroy());
    await server.query(`CREATE DATABASE ${name}`);
    const force = type === 'postgres' ? ' WITH (FORCE)' : '';
    this.undo.push(() => server.query(`DROP DATABASE ${name}${force}`));
    return { type, url: Object.assign(new URL(SERVERS[type]), { pathname: name }).href };
  }
}

async function deleteKeys(prefix: string) {
  const redis = new Redis(REDIS_URL);
  const keys = await redis.keys(`${prefix}:*`);
  if (keys.length > 0) await redis.del(keys);
  redis.disconnect();
}
