import { execFile, execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { atEnd } from './child-app.js';

// Debian keeps the server's programs off the path.
const DEBIAN = '/usr/lib/postgresql';
const [version] = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => +b - +a) : [];
const BIN = process.env.POSTGRES_BIN ?? (version ? join(DEBIAN, version, 'bin') : '');

/** A PostgreSQL server of the test's own, which it may stop and start. */
export class Cluster {
  private readonly folder = mkdtempSync(join(tmpdir(), 'cluster-'));
  private readonly owner = process.getuid?.() === 0 ? idsOf('postgres') : undefined;
  private port: number;

  get url() {
    return `postgres://postgres@127.0.0.1:${this.port}/postgres`;
  }

  async create() {
    atEnd(() => rmSync(this.folder, { recursive: true }));
    if (this.owner) chownSync(this.folder, this.owner.uid, this.owner.gid);
    await this.run('initdb', '--username=postgres', '--auth=trust', '--no-sync', '--no-locale');
    this.port = await freePort();
    await this.start();
    atEnd(() => this.stop('immediate').catch(() => undefined));
    return this;
  }

  start() {
    const settings = `-p ${this.port} -h 127.0.0.1 -k '' -c fsync=off`;
    return this.run('pg_ctl', 'start', '--log', join(this.folder, 'log'), '-o', settings);
  }

  /** `fast` says goodbye to each client, and `immediate` is a crash. */
  stop(mode: 'fast' | 'immediate') {
    return this.run('pg_ctl', 'stop', '--mode', mode);
  }

  async rows(sql: string) {
    const client = new pg.Client(this.url);
    await client.connect();
    return (await client.query(sql).finally(() => client.end())).rows;
  }

  private run(program: string, ...args: string[]) {
    const options = { cwd: this.folder, ...this.owner };
    const data = join(this.folder, 'data');
    return promisify(execFile)(join(BIN, program), ['-D', data, ...args], options);
  }
}

/** PostgreSQL refuses to run as root. */
function idsOf(user: string) {
  const id = (flag: string) => Number(execFileSync('id', [flag, user], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}
