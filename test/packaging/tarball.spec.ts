import { jest } from '@jest/globals';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describeCrud } from './crud-cases.js';
import { ADD, expectCleanCode, expectWorkingSlices, generateSlices } from './generated-app.js';
import { describePlugin } from './plugin-cases.js';
import { type Folder, MINUTES, Workshop } from './workshop.js';

jest.setTimeout(12 * MINUTES);

// One install serves all of these: first as it is, and then with TypeORM added.
const workshop = new Workshop();
let tarball: string;
let base: Folder;

beforeAll(async () => {
  await workshop.offerSqliteBuild();
  [tarball, base] = await Promise.all([workshop.pack(), workshop.newApp('base')]);
  await base.run('npm', 'install', tarball);
  await base.nest(ADD);
});

afterAll(() => workshop.close());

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
    expect(await other.run('npm', 'run', 'test:e2e')).toMatch(/Tests +1 passed/);
    other.edit('src/app.module.ts', 'import: (url) => import(url),', '');
    await expect(other.run('npm', 'run', 'test:e2e')).rejects.toThrow(
      'pass your own loader to forRoot: import: (url) => import(url)',
    );
  });

  it.concurrent('runs from another directory, with its sources removed', async () => {
    const built = app.copy('built');
    await built.nest('build');
    built.remove('src');
    const elsewhere = workshop.folder('elsewhere');
    await expectWorkingSlices(await elsewhere.serve('node', join(built.path, 'dist/main.js')));
  });

  it.concurrent('names the asset setting when a build has no views', async () => {
    const bare = app.copy('no-assets');
    bare.edit('nest-cli.json', /"assets": \[[^\]]*\]/, '"assets": []');
    await bare.nest('build');
    await expect(bare.serve('node', 'dist/main.js')).rejects.toThrow(/"assets".*nest-cli\.json/);
  });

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

describe('a CommonJS app', () => {
  let app: Folder;

  beforeAll(async () => {
    app = await workshop.newApp('common', 'cjs');
    // Most packages are the same, so npm has only the difference to install.
    for (const name of ['node_modules', 'package-lock.json']) {
      cpSync(join(base.path, name), join(app.path, name), {
        recursive: true,
        verbatimSymlinks: true,
      });
    }
    await app.run('npm', 'install', tarball);
    await app.nest(ADD);
    await generateSlices(app);
  });

  afterAll(() => workshop.stopAll());

  it.concurrent('compiles, lints and runs', async () => {
    expect(app.read('src/app.module.ts')).toContain("root: join(__dirname, 'features')");
    await expectCleanCode(app);
    await app.nest('build');
    await expectWorkingSlices(await app.serve('node', 'dist/main.js'));
  });

  it.concurrent('passes its tests under Jest', async () => {
    // Jest can require Nest 12, which is ESM, only from Node 24.9 on.
    const output = await app.run('npx', '--yes', '--package', 'node@24', '--call', 'npm test');
    expect(output).toMatch(/Tests: +13 passed, 13 total/);
  });
});

describePlugin(workshop, () => base);
describeCrud(workshop, () => base);
