import { CommandHandler, QueryHandler } from '@nestjs/cqrs';
import { type Errors, Validator } from 'nestjs-feature-folders';
import { adminMessage } from 'nestjs-feature-folders/admin';
import { Db } from 'nestjs-feature-folders/typeorm';
import { Inject } from '@nestjs/common';
import {
  A,
  type Admin,
  Category,
  Child,
  Item,
  seed,
  SHOP,
  shopOptions,
  startAdmin,
  Tag,
} from './shop.js';

@CommandHandler(adminMessage(Tag, 'delete'))
class RenameInstead {
  @Inject(Db) db: Db;

  async execute({ id, $context }: any) {
    (await this.db.load(Tag, id)).name = `Gone for ${$context.request.headers['x-tenant']}`;
  }
}

@QueryHandler(adminMessage(Tag, 'details'))
class OwnDetails {
  async execute({ id }: any) {
    return { id, name: 'Made up' };
  }
}

@Validator(adminMessage(Category, 'create'))
class NoMisc {
  validate({ name }: Category, errors: Errors<Category>) {
    if (name === 'Misc') errors.add('name', 'Think of a name.');
  }
}

let admin: Admin;
let id: Awaited<ReturnType<typeof seed>>;

beforeAll(async () => {
  const files = {
    'tags/tags.ts': [RenameInstead, OwnDetails, NoMisc],
    'office/categories/edit/edit.hbs': '<h1>Mine</h1>{{#form}}{{field "name"}}{{/form}}',
  };
  const options = { ...shopOptions, prefix: 'office', apiPrefix: 'rest', title: 'Back office' };
  admin = await startAdmin(SHOP, options, {
    files,
    adapter: 'fastify',
    locales: ['de'],
    setUp: (app) => app.setGlobalPrefix('shop'),
  });
});
beforeEach(async () => void (id = await seed(admin)));

const open = (path: string, headers = {}) =>
  admin.client.get(`/shop/office/${path}`, { ...A, ...headers });
const texts = ($: any, selector: string) => [...$(selector)].map((one) => $(one).text().trim());
const item = () =>
  admin.dataSource.manager.findOneOrFail(Item, {
    where: { id: id.item },
    relations: { children: true, tags: true },
  });

test('a list names its references, and each of its links leads somewhere', async () => {
  const { $ } = await open('children?sort=-name');
  expect($('title').text()).toBe('Children · Back office');
  expect(texts($, 'tbody td:nth-child(3)')).toEqual(['Lost', 'Horn']);
  expect(texts($, 'tbody td:nth-child(4)')).toEqual([String(id.theirs), 'Anvil']);
  const pages = [
    $,
    (await open(`items/details/${id.item}`)).$,
    (await open(`items/details/${id.item}/children`)).$,
  ];
  for (const href of new Set(
    pages.flatMap((one) => [...one('a[href^="/"], link[href]')].map((a) => a.attribs.href)),
  )) {
    expect([href, (await admin.client.get(href, A)).status]).toEqual([href, 200]);
  }
});

test('a blank composer is saved as null, and an untouched form changes nothing', async () => {
  const before = await item();
  const saved = await admin.client.submit(await open(`items/edit/${id.item}`), {}, A);
  expect([saved.status, saved.headers.get('location')]).toEqual([
    303,
    `/shop/office/items/details/${id.item}`,
  ]);
  expect(await item()).toEqual(before);
  await admin.client.submit(
    await open(`items/edit/${id.item}`),
    { composer: '', active: undefined },
    A,
  );
  expect(await item()).toMatchObject({ composer: null, active: false, version: 2 });
});

test('a refused form keeps what was typed, and rows can be added with no script', async () => {
  const form = await open('items/new');
  expect(form.$('[name=price]').val()).toBe('1.00');
  const longer = await admin.client.submit(form, { name: '<b>', _rows: 'add:children' }, A);
  const refused = await admin.client.submit(longer, { price: 'x' }, A);
  expect([refused.status, refused.$('[name=name]').val()]).toEqual([400, '<b>']);
  expect(refused.$('[data-error-for="children[0].name"]').first().text()).toBe('Name is required.');
  const saved = await admin.client.submit(refused, { price: '3', 'children[0].name': 'Kid' }, A);
  const { $ } = await admin.client.get(saved.headers.get('location')!, A);
  expect([$('h1').text(), texts($, 'tbody td')]).toEqual(['<b>', expect.arrayContaining(['Kid'])]);
  expect((await open('items/new/children')).$('form > [data-list] > [data-row]')).toHaveLength(1);
  expect((await open(`children/new?itemId=${id.stray}`)).$('[name=itemId]').val()).toBe(
    String(id.stray),
  );
});

test('buttons act on a row and on a selection', async () => {
  const post = (form: string, search = '') =>
    admin.client.post(`/shop/office/items/selection${search}`, form, A);
  const done = await post(
    `action=archive&ids=${id.stray}&back=/shop/office/items?page=1`,
    `?only=${id.item}`,
  );
  expect([done.headers.get('location'), (await item()).active]).toEqual([
    '/shop/office/items?page=1',
    false,
  ]);
  expect((await post(`action=archive&ids=${id.stray}&ids=${id.item}`)).text).toContain(
    'archived already',
  );
  expect((await post('action=archive')).text).toContain('Select some rows first.');
  expect(await admin.dataSource.manager.countBy(Item, { active: false })).toBe(1);
  const elsewhere = await post(`action=archive&ids=${id.stray}&back=//example.com`);
  expect(elsewhere.headers.get('location')).toBe('/shop/office/items');

  const asked = await admin.client.post(
    '/shop/office/children/selection',
    `ids=${id.child}&ids=${id.lost}`,
    A,
  );
  const page = await admin.client.get(asked.headers.get('location')!, A);
  expect(texts(page.$, '.card li')).toEqual([
    'Horn',
    'Lost',
    expect.stringMatching(/^Tags \(1\)\s+Red$/),
  ]);
  expect((await admin.client.submit(page, {}, A)).status).toBe(303);
  expect(await admin.dataSource.manager.count(Child)).toBe(1);
});

test('a delete page offers no button for a blocked row, and notices a change since', async () => {
  expect((await open(`categories/delete/${id.category}`)).$('main button')).toHaveLength(0);
  const page = await open(`items/delete/${id.stray}`);
  await admin.client.json('PATCH', `/shop/rest/items/${id.stray}`, { name: 'Nut' }, A);
  const stale = await admin.client.submit(page, {}, A);
  expect([stale.status, stale.text]).toEqual([
    409,
    expect.stringContaining('Someone else changed'),
  ]);
});

test("an app's handler, validator and view replace one entity's, inside the row filter", async () => {
  const send = (method: string, path: string, body?: unknown) =>
    admin.client.json(method, `/shop/rest/${path}`, body, A);
  expect((await send('DELETE', 'tags/bulk', [id.tag])).status).toBe(204);
  expect((await send('DELETE', `tags/${id.theirTag}`)).status).toBe(404);
  expect((await send('GET', `tags/${id.theirTag}`)).status).toBe(404);
  expect((await send('GET', 'tags')).body.items).toMatchObject([{ name: 'Gone for a' }]);
  expect((await open(`tags/details/${id.tag}`)).$('h1').text()).toBe('Made up');
  expect((await send('POST', 'categories/bulk', [{ name: 'Misc' }])).body.errors).toEqual({
    '[0].name': ['Think of a name.'],
  });
  const form = await open(`categories/edit/${id.category}`);
  expect([form.$('h1').text(), form.$('[name=name]').val()]).toEqual(['Mine', 'Tools']);
  expect((await admin.client.submit(form, { name: 'Kit' }, A)).status).toBe(303);
});

test('it speaks German', async () => {
  const { $ } = await open('items', { 'accept-language': 'de' });
  expect([$('html').attr('lang'), $('.heading .primary').text()]).toEqual(['de', 'Hinzufügen']);
});
