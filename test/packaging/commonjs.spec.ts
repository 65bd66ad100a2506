import { jest } from '@jest/globals';
import { pathToFileURL } from 'node:url';
import {
  ADD,
  expectCleanCode,
  expectWorkingSlices,
  generateSlices,
  listenOn,
  useBuilder,
} from './generated-app.js';
import { CHECKOUT, type Folder, MINUTES, Workshop } from './workshop.js';

jest.setTimeout(12 * MINUTES);

const workshop = new Workshop();

afterAll(() => workshop.close());

// It gets the last commit, and not the working tree.
describe('a CommonJS app on platform-node and Node 24, which installs from a git URL', () => {
  let app: Folder;

  beforeAll(async () => {
    await workshop.offerSqliteBuild();
    app = await workshop.newApp('app', 'cjs');
    listenOn(app, 'node');
    const head = await app.run('git', '-C', CHECKOUT, 'rev-parse', 'HEAD');
    const url = `git+${pathToFileURL(CHECKOUT).href.replace(/\/$/, '')}#${head.trim()}`;
    const [path] = await Promise.all([
      // Jest can require ESM, as Nest 12 is, only from this version on.
      workshop.pathWithNode('24.9.0'),
      app.run('npm', 'install', url, '@nestjs/platform-node@12', '@swc/cli', '@swc/core'),
    ]);
    app.env.PATH = path;
    expect(await app.run('node', '--version')).toBe('v24.9.0\n');
    await app.nest(ADD);
    await generateSlices(app);
  });

  it.concurrent('compiles, lints and runs', async () => {
    expect(app.read('src/app.module.ts')).toContain("root: join(__dirname, 'features')");
    await expectCleanCode(app);
    await app.nest('build');
    await expectWorkingSlices(await app.serve('node', 'dist/main.js'));
  });

  it.concurrent('passes its tests under Jest', async () => {
    expect(await app.run('npm', 'test')).toMatch(/Tests: +13 passed, 13 total/);
  });

  it.concurrent('runs when SWC has built it', async () => {
    const fast = app.copy('swc');
    useBuilder(fast, 'swc');
    await fast.nest(ADD);
    await fast.nest('build');
    await expectWorkingSlices(await fast.serve('node', 'dist/main.js'));
  });
});
