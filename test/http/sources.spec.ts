import { strToU8, zipSync } from 'fflate';
import {
  folderViews,
  memoryViews,
  packageViews,
  ViewRenderer,
  type ViewSource,
  zipViews,
} from 'nestjs-feature-folders';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { controller, startApp, tempFolder, writeFiles } from '../support/app.js';
import { eventually } from '../support/eventually.js';

const VIEW = 'a/index/index.hbs';

async function serveWith(...sources: (ViewSource | 'features')[]) {
  const files = {
    'a/index/a.ts': [controller()],
    [VIEW]: 'own',
    'b/index/a.ts': [controller()],
    'b/index/index.hbs': 'b',
    'shared/layout.hbs': '{{{@body}}}',
  };
  const { client, app } = await startApp(files, { development: true, views: { sources } });
  return { client, app, text: async () => (await client.get('/a')).text };
}

function writeZip(entries: Record<string, string>, file = join(tempFolder(), 'theme.zip')) {
  writeFileSync(
    file,
    zipSync(
      Object.fromEntries(Object.entries(entries).map(([path, text]) => [path, strToU8(text)])),
    ),
  );
  return file;
}

it('stacks sources in order, with the features folder where it is named', async () => {
  const [first, second] = [memoryViews({ [VIEW]: 'first' }), memoryViews({ [VIEW]: 'second' })];
  const { text } = await serveWith(first, second);
  expect(await text()).toBe('first');
  first.delete(VIEW);
  expect(await text()).toBe('second');
  expect(await (await serveWith('features', second)).text()).toBe('own');
});

it.each([{ watch: true }, { pollInterval: 20 }])(
  'shows a change in a folder with %j',
  async (options) => {
    const { root } = writeFiles({ [VIEW]: 'before' });
    const { text } = await serveWith(folderViews(root, options));
    expect(await text()).toBe('before');
    writeFiles({ [VIEW]: 'after' }, root);
    await eventually(async () => expect(await text()).toBe('after'));
  },
);

it('shows a change in any source after reload()', async () => {
  const { root } = writeFiles({ [VIEW]: 'before' });
  const { text, app } = await serveWith(folderViews(root));
  writeFiles({ [VIEW]: 'after' }, root);
  expect(await text()).toBe('before');
  await app.get(ViewRenderer).reload();
  expect(await text()).toBe('after');
});

it("serves a package's files, and names one that is not there", async () => {
  const { client } = await serveWith(
    memoryViews({ [VIEW]: '{{asset "~/pico.min.css"}}' }),
    packageViews('@picocss/pico', 'css'),
  );
  expect((await client.get((await client.get('/a')).text)).text).toContain('Pico CSS');
  expect(() => packageViews('no-such-theme')).toThrow(/no-such-theme.*not installed/);
});

it('reads a ZIP file, sees a new one, and keeps the old if that is broken', async () => {
  const file = writeZip({
    [`theme\\${VIEW.replaceAll('/', '\\')}`]: 'zipped',
    'theme/../../x.hbs': 'x',
  });
  const { text, app } = await serveWith(zipViews(file, { folder: 'theme', pollInterval: 20 }));
  expect(await text()).toBe('zipped');
  writeZip({ [`theme/${VIEW}`]: 'new' }, file);
  await eventually(async () => expect(await text()).toBe('new'));
  writeFileSync(file, 'not a zip');
  await app.get(ViewRenderer).reload();
  expect(await text()).toBe('new');
});

it('refuses a ZIP file that is too large, packed or unpacked, or has no views', async () => {
  const file = writeZip({ [VIEW]: 'x'.repeat(100_000) });
  await expect(serveWith(zipViews(file, { maxSize: 50 }))).rejects.toThrow(
    /theme\.zip was refused.*limit of 50 bytes/,
  );
  await expect(serveWith(zipViews(file, { maxSize: 5000 }))).rejects.toThrow(/limit of 5000 bytes/);
  await expect(serveWith(zipViews(file, { folder: 'other' }))).rejects.toThrow(
    /no view files under other/,
  );
});

it('starts with a broken stored template, names its line, and serves the other pages', async () => {
  const { client } = await serveWith(memoryViews({ [VIEW]: '\n{{#if}' }));
  const { status, $ } = await client.get('/a');
  expect([status, $('h2').text()]).toEqual([500, `memory:${VIEW}:2`]);
  expect((await client.get('/b')).text).toBe('b');
});
