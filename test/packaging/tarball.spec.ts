import { jest } from '@jest/globals';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describeBuilders } from './builder-cases.js';
import { describeCrud } from './crud-cases.js';
import { ADD, expectWorkingSlices, generateSlices, listenOn } from './generated-app.js';
import { describeNest11 } from './nest-11-cases.js';
import { describePlugin } from './plugin-cases.js';
import { CHECKOUT, type Folder, MINUTES, Workshop } from './workshop.js';

jest.setTimeout(12 * MINUTES);

const BUILDERS = [
  ...['@swc/cli', '@swc/core', '@rspack/core', 'webpack-node-externals'],
  ...['fork-ts-checker-webpack-plugin', 'tsconfig-paths-webpack-plugin'],
];

// One install serves all that is Nest 12: first as it is, and then with TypeORM added.
const workshop = new Workshop();
let tarball: string;
let base: Folder;

beforeAll(async () => {
  await workshop.offerSqliteBuild();
  [tarball, base] = await Promise.all([workshop.pack(), workshop.newApp('base')]);
  listenOn(base, 'express');
  base.edit(
    'package.json',
    '"devDependencies": {',
    `$&${BUILDERS.map((name) => `"${name}": "*",`).join('')}`,
  );
  await base.run('npm', 'install', tarball, '@nestjs/platform-fastify@12');
  await base.nest(ADD);
});

afterAll(() => workshop.close());

describe('the tarball', () => {
  const tool = (name: string, ...args: string[]) =>
    base.run(join(CHECKOUT, 'node_modules/.bin', name), tarball, ...args);

  it.concurrent('is clean for publint', async () => {
    expect(await tool('publint', '--strict')).toContain('All good!');
  });

  // The rule left out is that `require` must not lead to ESM, which each Node in `engines` allows.
  it.concurrent('has types under each kind of module resolution', async () => {
    const output = await tool('attw', '--ignore-rules', 'cjs-resolves-to-esm');
    expect(output).toContain('No problems found');
  });
});

describe('an app with no TypeORM', () => {
  let app: Folder;

  beforeAll(async () => {
    app = base.copy('plain');
    await generateSlices(app);
  });

  afterAll(() => workshop.stopAll());

  it.concurrent('gets the peers, and nothing from a second nest add', async () => {
    expect(Object.keys(JSON.parse(base.read('package.json')).dependencies)).toEqual(
      expect.arrayContaining(['@nestjs/cqrs', 'class-transformer', 'class-validator']),
    );
    await base.run('npm', 'ci', '--dry-run', '--ignore-scripts');
    await expect(base.run('node', '-e', "require.resolve('typeorm')")).rejects.toThrow(
      'Cannot find',
    );
    expect(await base.nest(ADD)).toContain('Nothing to be done');
  });

  it.concurrent('starts before it has a slice', async () => {
    const empty = base.copy('empty');
    await empty.nest('build');
    const client = await empty.serve('node', 'dist/main.js');
    expect((await client.get('/')).text).toBe('Hello World!');
  });

  it.concurrent(
    "serves Nest's own generators too, and writes nothing on a dry run or a clash",
    async () => {
      expect(await app.nest('g service billing --dry-run')).toContain('billing.service.ts');
      expect(await app.nest('g query reports/stock --dry-run --no-spec')).not.toContain('.spec.ts');
      expect(() => app.read('src/features/reports/stock/stock.query.ts')).toThrow('ENOENT');
      await expect(app.nest('g query orders/ship')).rejects.toThrow('Nothing was written');
      await expect(app.nest('g slice ../x')).rejects.toThrow('"../x" cannot name a folder');
    },
  );

  it.concurrent('passes its tests under Vitest', async () => {
    expect(await app.run('npm', 'test')).toMatch(/Tests +13 passed \(13\)/);
  });

  it.concurrent('says to add the import option under Vitest', async () => {
    const other = app.copy('no-loader');
    other.edit('src/app.module.ts', 'import: (url) => import(url),', '');
    await expect(other.run('npm', 'run', 'test:e2e')).rejects.toThrow(
      'pass your own loader to forRoot: import: (url) => import(url)',
    );
  });

  it.concurrent(
    'runs on Node 20.19 from another directory, with no sources, and says when views are missing',
    async () => {
      const built = app.copy('built');
      await built.nest('build');
      built.remove('src');
      const elsewhere = workshop.folder('elsewhere');
      elsewhere.env.PATH = await workshop.pathWithNode('20.19.0');
      expect(await elsewhere.run('node', '--version')).toBe('v20.19.0\n');
      await expectWorkingSlices(await elsewhere.serve('node', join(built.path, 'dist/main.js')));

      const views = readdirSync(join(built.path, 'dist'), { recursive: true, encoding: 'utf8' });
      for (const name of views.filter((path) => path.endsWith('.hbs')))
        built.remove(`dist/${name}`);
      await expect(built.serve('node', 'dist/main.js')).rejects.toThrow(/"assets".*nest-cli\.json/);
    },
  );

  it.concurrent(
    'shows an edited view under nest start --watch, with no restart',
    async () => {
      const watched = app.copy('watched');
      const client = await watched.serve('npm', 'run', 'start:dev');
      const heading = async () => (await client.get('/reports/sales')).$('h1').text();
      expect(await heading()).toBe('Sales report');
      watched.edit('src/features/reports/sales/sales.hbs', '<h1>Sales report', '<h1>Takings');
      // The CLI's copy comes later, and is empty for a moment. A restart would take another port.
      while (['Sales report', ''].includes(await heading())) await setTimeout(100);
      expect(await heading()).toBe('Takings');
    },
    5 * MINUTES,
  );
});

describeBuilders(workshop, () => base);
describePlugin(workshop, () => base);
describeCrud(workshop, () => base);
describeNest11(workshop, () => tarball);
