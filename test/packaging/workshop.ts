import { spawn } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stripVTControlCharacters } from 'node:util';
import { Client } from '../support/client.js';

export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));
export const MINUTES = 60_000;

export const SQLITE_VERSION: string = JSON.parse(
  readFileSync(join(CHECKOUT, 'node_modules/better-sqlite3/package.json'), 'utf8'),
).version;

/** What `npm run` and Jest set for this checkout, which a user's shell would not have. */
const NOT_INHERITED =
  /^(npm_(package|lifecycle)_.*|npm_config_local_prefix|INIT_CWD|NODE_ENV|JEST_WORKER_ID|TEST_DATABASE_URL)$/;

/** A temporary folder outside the checkout, and the processes that run in it. */
export class Workshop {
  readonly root = realpathSync(mkdtempSync(join(tmpdir(), 'feature-folders-')));
  readonly env: NodeJS.ProcessEnv = {
    ...Object.fromEntries(
      Object.entries(process.env).filter(([name]) => !NOT_INHERITED.test(name)),
    ),
    NO_COLOR: '1',
    npm_config_audit: 'false',
    npm_config_fund: 'false',
    npm_config_prefer_offline: 'true',
  };
  readonly running = new Set<() => Promise<unknown>>();

  folder(name: string) {
    mkdirSync(join(this.root, name), { recursive: true });
    return new Folder(this, join(this.root, name));
  }

  /** Offers the checkout's build of better-sqlite3 to its installer, which then compiles nothing. */
  async offerSqliteBuild() {
    const { platform, arch, versions } = process;
    const folder = this.folder('prebuilds');
    const name = `better-sqlite3-v${SQLITE_VERSION}-node-v${versions.modules}-${platform}-${arch}.tar.gz`;
    const from = join(CHECKOUT, 'node_modules/better-sqlite3');
    await folder.run('tar', '-czf', name, '-C', from, 'build/Release/better_sqlite3.node');
    this.env.npm_config_better_sqlite3_local_prebuilds = folder.path;
  }

  /** Packs a copy, as `npm pack` would rebuild the checkout's `dist`. */
  async pack() {
    const copy = this.folder('package');
    const filter = (path: string) =>
      !/^(\.git|node_modules|dist|data)$/.test(path.slice(CHECKOUT.length));
    cpSync(CHECKOUT, copy.path, { recursive: true, filter });
    symlinkSync(join(CHECKOUT, 'node_modules'), join(copy.path, 'node_modules'), 'junction');
    const output = await copy.run('npm', 'pack');
    return join(copy.path, /^\S+\.tgz$/m.exec(output)![0]);
  }

  /** Installs a version of Node, and programs from npm. Gives a `PATH` that finds them first. */
  async pathWithNode(version: string, ...programs: string[]) {
    const folder = this.folder(`tools/${[version, ...programs].join('+').replace(/[@/]/g, '-')}`);
    const packages = [...programs];
    try {
      const flags = '--yes --quiet --override-channels --channel conda-forge'.split(' ');
      const prefix = join(folder.path, 'conda');
      await folder.run('micromamba', 'create', ...flags, '--prefix', prefix, `nodejs=${version}`);
      // Node alone, so that every app is installed by the same npm.
      symlinkSync(join(prefix, 'bin/node'), join(folder.path, 'node'));
    } catch {
      // No micromamba, or no such build. The copy on npm is a third party's, so it comes second.
      packages.push(`node@${version}`);
    }
    if (packages.length > 0) {
      folder.write('package.json', '{}');
      await folder.run('npm', 'install', ...packages);
    }
    return [folder.path, join(folder.path, 'node_modules/.bin'), this.env.PATH].join(delimiter);
  }

  /** A `nest new` app. Nothing is installed yet. */
  async newApp(name: string, type: 'esm' | 'cjs' = 'esm') {
    const nest = join(CHECKOUT, 'node_modules/@nestjs/cli/bin/nest.js');
    const flags = '--no-observe --skip-skills --no-interactive --skip-install --skip-git -p npm';
    await this.folder('.').run('node', nest, 'new', name, '--type', type, ...flags.split(' '));
    return this.folder(name);
  }

  async stopAll() {
    await Promise.all([...this.running].map((stop) => stop()));
  }

  async close() {
    await this.stopAll();
    rmSync(this.root, { recursive: true, force: true });
  }
}

export class Folder {
  readonly env: NodeJS.ProcessEnv = {};

  constructor(
    private readonly workshop: Workshop,
    readonly path: string,
  ) {}

  read(name: string) {
    return readFileSync(join(this.path, name), 'utf8');
  }

  write(name: string, text: string) {
    mkdirSync(dirname(join(this.path, name)), { recursive: true });
    // In one step: the CLI's watcher can copy a file that was just emptied, and miss its text.
    writeFileSync(join(this.path, `${name}.tmp`), text);
    renameSync(join(this.path, `${name}.tmp`), join(this.path, name));
  }

  edit(name: string, old: string | RegExp, replacement: string) {
    const text = this.read(name);
    expect(text).toMatch(old);
    this.write(name, text.replace(old, replacement));
  }

  remove(name: string) {
    rmSync(join(this.path, name), { recursive: true });
  }

  /** A copy that shares this one's packages. */
  copy(name: string) {
    const copy = this.workshop.folder(name);
    cpSync(this.path, copy.path, {
      recursive: true,
      filter: (path) => !path.endsWith('node_modules'),
    });
    symlinkSync(join(this.path, 'node_modules'), join(copy.path, 'node_modules'), 'junction');
    Object.assign(copy.env, this.env);
    return copy;
  }

  nest(line: string) {
    return this.run('node', 'node_modules/@nestjs/cli/bin/nest.js', ...line.split(' '));
  }

  /** Gives the output, or rejects with it. */
  async run(command: string, ...args: string[]) {
    const child = this.start(command, args);
    const code = await child.ended;
    if (code === 0) return child.output();
    throw new Error(`${command} ${args.join(' ')} ended with ${code}:\n${child.output()}`);
  }

  /** Starts a server, which runs until the workshop stops it. */
  serve(command: string, ...args: string[]) {
    return new Promise<Client>((resolve, reject) => {
      const child = this.start(command, args, (output) => {
        const url = /Listening at (\S+) now/.exec(output)?.[1];
        if (url) resolve(new Client(url));
      });
      child.ended.then(() => reject(new Error(`The server ended:\n${child.output()}`)), reject);
    });
  }

  private start(command: string, args: string[], onOutput?: (output: string) => void) {
    const { running, env } = this.workshop;
    // In a group of its own, so that stopping it stops what it started.
    const child = spawn(command, args, {
      cwd: this.path,
      env: { ...env, ...this.env },
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    let text = '';
    const output = () => stripVTControlCharacters(text);
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (chunk: string) => {
        text += chunk;
        onOutput?.(output());
      });
    }
    const ended = new Promise<number | null>((resolve, reject) => {
      child.on('close', resolve).on('error', reject);
    }).finally(() => running.delete(stop));
    const stop = () => {
      process.kill(-child.pid!, 'SIGKILL');
      return ended;
    };
    running.add(stop);
    return { ended, output };
  }
}
