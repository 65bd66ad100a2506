import { FeatureFoldersModule } from 'nestjs-feature-folders';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { controller, type Files, serve, writeFiles } from '../support/app.js';

const page = (more = '') => `
  import { Feature } from 'nestjs-feature-folders';
  ${more}
  export class Controller {}
  Feature()(Controller);`;

const start = (root: string, options = {}) =>
  serve({ imports: [FeatureFoldersModule.forRoot({ root, ...options })] });
const rootOf = (files: Files) => writeFiles(files).root;

it('serves a folder once it is added, and no longer once it is deleted', async () => {
  const root = rootOf({ 'a/index/any-name.mjs': page(), 'a/index/index.hbs': 'A' });
  const statusOfB = async () => (await (await start(root)).client.get('/b/new')).status;
  expect(await statusOfB()).toBe(404);
  writeFiles({ 'b/new/x.mjs': page(), 'b/new/new.hbs': 'B' }, root);
  expect(await statusOfB()).toBe(200);
  rmSync(join(root, 'b'), { recursive: true });
  expect(await statusOfB()).toBe(404);
});

it("imports no test, declaration or browser script, and uses the app's loader", async () => {
  const skipped = [
    'a.spec.mjs',
    'a.e2e-spec.mjs',
    'a.test.mjs',
    'a.d.ts',
    'index.client.js',
    '__tests__/a.mjs',
    '.cache/a.mjs',
  ];
  const root = rootOf({
    'a/index/a.mjs': page(),
    'a/index/index.hbs': 'A',
    ...Object.fromEntries(skipped.map((name) => [`a/index/${name}`, 'throw new Error("loaded")'])),
  });
  const loaded: string[] = [];
  await start(root, { import: (url: string) => (loaded.push(url), import(url)) });
  expect(loaded).toEqual([expect.stringMatching(/^file:.*a\/index\/a\.mjs$/)]);
});

it('starts with slices that import each other, and with an index file above them', async () => {
  const root = rootOf({
    'a/index/a.mjs': page(
      `import { Controller as B } from '../../b/index/b.mjs'; export const other = () => B;`,
    ),
    'b/index/b.mjs': page(
      `import { Controller as A } from '../../a/index/a.mjs'; export const other = () => A;`,
    ),
    'index.mjs': `export { Controller } from './a/index/a.mjs';`,
    'a/index/index.hbs': '{{link "B" to="b"}}',
    'b/index/index.hbs': '{{link "A" to="a"}}',
  });
  expect((await (await start(root)).client.get('/a')).$('a').attr('href')).toBe('/b');
});

it('names the fix for a type that is needed across an import cycle', async () => {
  const root = rootOf({
    'a/a.mjs': `import { Track } from './b.mjs'; export class Album { static type = Track; }`,
    'a/b.mjs': `import { Album } from './a.mjs'; export class Track { static type = Album; }`,
  });
  await expect(start(root)).rejects.toThrow(/a\.mjs could not be loaded[^]*Relation<Album>/);
});

it.each(['a/index/a.ts', './features/a/index/a.ts'])(
  'takes a loader under the key %s',
  async (key) => {
    const root = rootOf({ 'a/index/index.hbs': 'A' });
    const { client } = await start(root, {
      modules: { [key]: async () => ({ Page: controller() }) },
    });
    expect((await client.get('/a')).status).toBe(200);
  },
);

it('names a root that does not exist', async () => {
  await expect(start(join(rootOf({}), 'typo'))).rejects.toThrow(/typo does not exist/);
});
