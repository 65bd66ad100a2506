import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, type Folder, MINUTES, SQLITE_VERSION, Workshop } from '../packaging/workshop.js';
import { readPage } from './markdown.js';
import { listenOnFreePort, Reader } from './reader.js';

const PACKAGE = /<this repository's [^>]+>/;
const SET_UP = readPage('README.md').blocks[0].code;

const workshop = new Workshop();
const readers: Reader[] = [];
let base: Promise<Folder> | undefined;

/** The README's first block, which the pages share, as an install is slow. */
async function setUp() {
  const tarball = workshop.pack();
  await workshop.offerSqliteBuild();
  let folder = workshop.folder('.');
  for (const line of SET_UP.trim().split('\n')) {
    // Nest's CLI and SQLite's build are the checkout's, which saves a download and a compilation.
    const command = line
      .replace('npx @nestjs/cli@12', `node "${CHECKOUT}node_modules/@nestjs/cli/bin/nest.js"`)
      .replace(`better-sqlite3@${parseInt(SQLITE_VERSION)} `, `better-sqlite3@${SQLITE_VERSION} `);
    if (line.startsWith('cd ')) folder = workshop.folder(line.slice('cd '.length));
    else if (!PACKAGE.test(line)) await folder.run('sh', '-c', command);
    else await folder.run('sh', '-c', command.replace(PACKAGE, `"${await tarball}"`));
  }
  listenOnFreePort(folder);
  return folder;
}

function follows(page: string, check: (reader: Reader) => Promise<void>) {
  const test = async () => {
    const reader = new Reader(page, await (base ??= setUp()));
    readers.push(reader);
    await check(reader);
    expect(reader.left).toEqual([]);
    await reader.stop();
  };
  it.concurrent(`does what ${page} says`, test, 15 * MINUTES);
}

afterAll(() => Promise.all([...readers, workshop].map((each) => each.close())), MINUTES);

follows('README.md', async (reader) => {
  expect(reader.take()).toBe(SET_UP);
  await reader.follow('From an empty folder');
  expect(reader.printed['npm test']).toMatch(/Test Files +2 passed \(2\)/);
  let client = await reader.visit();
  const list = async (search: string) => (await client.get(`/products?search=${search}`)).$;
  for (const name of ['Teapot', 'Toaster'])
    await client.submit('/products/create', { name, stock: '1' });
  expect((await client.submit('/products/edit/2', { stock: '47' })).status).toBe(303);
  expect((await client.get('/products/details/2')).$('dl').text()).toContain('47');
  expect((await client.submit('/products/delete/3')).status).toBe(303);
  expect((await list(''))('tbody tr')).toHaveLength(2);
  expect((await list('pot'))('tbody').text()).not.toContain('Kettle');

  await reader.follow('A slice');
  client = await reader.visit();
  const form = await client.get('/products/rename/1');
  const invalid = await client.submit(form, { name: 'K' });
  expect([invalid.status, invalid.$('[name=name]').val()]).toEqual([400, 'K']);
  expect((await client.submit(form, { name: 'Teapot' })).status).toBe(409);
  expect((await client.submit(form, { name: 'Forged', _csrf: undefined })).status).toBe(403);
  expect((await client.submit(form, { name: 'Urn' })).headers.get('location')).toBe('/products');
  expect((await client.submit(form, { name: 'Stale' })).status).toBe(409);
  const rename = { name: 'Samovar', version: 2 };
  expect((await client.json('POST', '/api/products/1/rename', rename)).status).toBe(204);
  expect((await client.get('/api/products/1')).body).toMatchObject({ name: 'Samovar', stock: 3 });
});

follows('docs/tutorial.md', async (reader) => {
  expect(reader.take()).toBe(SET_UP);
  await reader.follow('1. Set up');

  await reader.follow('2. A query: the list');
  let client = await reader.visit();
  expect((await client.get('/products')).$('main li').text()).toBe('No product was found.');
  expect((await client.get('/api/products?page=0')).status).toBe(400);

  await reader.follow('3. A command: adding a product');
  client = await reader.visit();
  const { $ } = await client.submit('/products/create', { name: 'Kettle' });
  expect($('[data-error-for=name]').text()).toBe('We already sell this.');
  expect($('[name=name]').attr()).toMatchObject({ value: 'Kettle', maxlength: '50' });
  const added = await client.submit('/products/create', { name: 'Toaster' });
  expect(added.headers.get('location')).toBe('/products');

  await reader.follow('4. Both: selling');
  client = await reader.visit();
  const list = await client.get('/products?search=kett');
  expect(list.$('main li').text()).toBe('Kettle: 2 in stock Sell');
  expect(list.$('main > a').attr('href')).toBe('/products/create');
  await client.submit(list.$('main li a').attr('href')!, { quantity: '2' });
  expect((await client.get('/products')).$('.flash').text()).toBe('Sold. 0 left.');
  expect((await client.get('/products/sell/99')).status).toBe(404);

  await reader.follow('5. A test');
  expect(reader.printed['npm test']).toMatch(/Tests +2 passed \(2\)/);
  reader.app.edit('src/features/products/index/index.hbs', '{{stock}}', '{{stok}}');
  await expect(reader.app.run('npx', 'feature-folders', 'check')).rejects.toThrow(
    /index\.hbs:9:.*Did you mean "stock"/,
  );
});

follows('docs/migrating.md', async (reader) => {
  cpSync(join(CHECKOUT, 'test/docs/old-app'), reader.app.path, { recursive: true });
  expect(reader.take().replace(PACKAGE, '')).toBe('npm install \n');
  await reader.follow('1. Add the library');

  await reader.follow('2. Move one route');
  let client = await reader.visit();
  const create = (body: object) => client.json('POST', '/api/products', body);
  expect((await create({ name: 'Kettle' })).status).toBe(409);
  expect((await client.get('/api/products')).body).toEqual([{ id: 1, name: 'Kettle' }]);
  expect((await create({ name: '' })).body.errors).toEqual({ name: ['Name is required.'] });
  expect((await create({ name: 'Teapot', unknown: true })).status).toBe(201);

  await reader.follow('3. Keep the old error format');
  client = await reader.visit();
  expect((await create({ name: 'Kettle' })).body).toMatchObject({ statusCode: 409 });
});
