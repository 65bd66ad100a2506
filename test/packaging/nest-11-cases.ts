import { randomUUID } from 'node:crypto';
import pg from 'pg';
import type { Client } from '../support/client.js';
import { connect, expectWorkingShop, generateShop } from './data-app.js';
import { ADD, expectWorkingSlices, generateSlices, listenOn } from './generated-app.js';
import type { Folder, Workshop } from './workshop.js';

const POSTGRES_URL = process.env.POSTGRES_URL ?? 'postgres://postgres@127.0.0.1:5432/postgres';

async function onServer(sql: string) {
  const client = new pg.Client(POSTGRES_URL);
  await client.connect();
  await client.query(sql).finally(() => client.end());
}

export function describeNest11(workshop: Workshop, tarball: () => string) {
  describe('Nest 11 with TypeORM 0.3, PostgreSQL, Fastify, pnpm and Node 22', () => {
    const database = `packaging_${randomUUID().replaceAll('-', '')}`;
    let app: Folder;
    let client: Client;
    let failedAdd: string;

    beforeAll(async () => {
      const top = workshop.folder('.');
      top.env.PATH = await workshop.pathWithNode('22.12.0', 'pnpm@10');
      const create = 'dlx @nestjs/cli@11 new older --strict --skip-install --skip-git -p pnpm';
      await top.run('pnpm', ...create.split(' '));
      app = workshop.folder('older');
      // With CI set, pnpm's own choice is to leave the lock file as it is.
      Object.assign(app.env, { PATH: top.env.PATH, CI: 'true' });
      expect(await app.run('node', '--version')).toBe('v22.12.0\n');
      const packages = ['@nestjs/platform-fastify@11', '@nestjs/typeorm@11', 'typeorm@0.3', 'pg'];
      await app.run('pnpm', 'add', tarball(), ...packages);

      await onServer(`CREATE DATABASE ${database}`);
      const url = Object.assign(new URL(POSTGRES_URL), { pathname: database });
      connect(app, `type: 'postgres', url: '${url}', synchronize: true`, ['shop']);
      listenOn(app, 'fastify');
      const manifest = app.read('package.json');
      app.edit('package.json', '"dependencies": {', '$& "gone": "file:gone.tgz",');
      failedAdd = await app.nest(ADD).catch(String);
      app.write('package.json', manifest);
      await app.nest(ADD);
      await Promise.all([generateSlices(app), generateShop(app)]);
      await app.nest('build');
      client = await app.serve('node', 'dist/main.js');
    });

    afterAll(async () => {
      await workshop.stopAll();
      await onServer(`DROP DATABASE IF EXISTS ${database} WITH (FORCE)`);
    });

    it('gets the peers of its own Nest, through pnpm', () => {
      const { version } = JSON.parse(app.read('node_modules/@nestjs/cqrs/package.json'));
      expect(version).toMatch(/^11\./);
      expect(app.read('pnpm-lock.yaml')).not.toMatch(/@nestjs\/\w+@12/);
      expect(() => app.read('package-lock.json')).toThrow('ENOENT');
    });

    it('shows why an install failed', () => {
      expect(failedAdd).toMatch(/ENOENT.*gone\.tgz[^]*Package install failed/);
    });

    it('serves its slices', () => expectWorkingSlices(client));

    it('edits each kind of column', () => expectWorkingShop(client));

    it.concurrent('passes the template check', async () => {
      expect(await app.run('pnpm', 'exec', 'feature-folders', 'check')).toContain('no findings');
    });

    it.concurrent('passes its tests under Jest, on Node 24', async () => {
      const tested = workshop.folder('older');
      tested.env.PATH = await workshop.pathWithNode('24.9.0');
      const output = await tested.run('npm', 'test', '--', '--runInBand', 'ship', 'products');
      expect(output).toMatch(/Tests: +14 passed, 14 total/);
    });
  });
}
