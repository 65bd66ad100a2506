import { Contract, documentOf, expectValid, operationsOf } from '../openapi/contract.js';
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
} from './shop.js';

let admin: Admin;
let id: Awaited<ReturnType<typeof seed>>;
let document: any;
let contract: Contract;

beforeAll(async () => {
  admin = await startAdmin(SHOP, { ...shopOptions, limits: { bulkSize: 3, graphDepth: 2 } });
  document = documentOf(admin.app);
  contract = new Contract(document);
});
beforeEach(async () => void (id = await seed(admin)));

/** As tenant "a". Each answer is held to the OpenAPI document. */
async function call(method: string, path: string, body?: unknown, headers: object = A) {
  const url = `/admin/api/${path}`;
  const answer = await admin.client.json(method, url, body, { ...headers });
  const { route, responses } = operationsOf(document)
    .filter((one) =>
      new RegExp(`^${one.route.replace(/\{\w+\}/g, '[^/]+')}(\\?|$)`).test(`${method} ${url}`),
    )
    .sort((a, b) =>
      a.route.replaceAll('{', '\uffff') < b.route.replaceAll('{', '\uffff') ? -1 : 1,
    )[0];
  contract.expect(
    route,
    answer,
    answer.status,
    answer.status in responses ? answer.status : 'default',
  );
  return answer;
}

const get = async (path: string) => (await call('GET', path)).body;
const namesAt = async (path: string) => (await get(path)).items.map(({ name }: Item) => name);
const stored = (key: number) =>
  admin.dataSource.manager.findOne(Item, {
    where: { id: key },
    relations: { tags: true, category: true, children: { tags: true } },
    order: { children: { position: 'ASC' }, tags: { id: 'ASC' } },
  });

describe('reading', () => {
  it('gives a row with its shown columns and the keys of its references', async () => {
    expect(await get(`items/${id.item}`)).toEqual({
      ...{ id: id.item, version: 1, name: 'Anvil', composer: 'Acme', email: null, price: 1 },
      ...{
        active: true,
        soldOn: null,
        source: 'web',
        categoryId: id.category,
        supplierId: id.supplier,
      },
    });
    expect((await call('GET', 'items/0')).status).toBe(404);
    expect((await call('GET', 'items/x')).status).toBe(400);
  });

  it('pages, sorts, searches and filters', async () => {
    expect(await get('items?pageSize=1&page=2')).toMatchObject({
      items: [{ name: 'Bolt' }],
      total: 2,
      pageCount: 2,
    });
    expect(await namesAt('items?sort=-price')).toEqual(['Bolt', 'Anvil']);
    expect(await namesAt('items?search=acme+ANV')).toEqual(['Anvil']);
    expect(await namesAt('items?search=%25')).toEqual([]);
    expect(await namesAt('items?priceFrom=2&priceTo=3&active=true')).toEqual(['Bolt']);
    expect(await namesAt(`items?categoryId=${id.category}`)).toEqual(['Anvil']);
    expect(Object.keys((await get('items?soldOnFrom=x&pageSize=501')).errors)).toEqual([
      'soldOnFrom',
      'pageSize',
    ]);
  });

  it('sorts a reference by its name, unless that may be out of sight', async () => {
    const names = async (headers: object) =>
      (await call('GET', 'items?sort=-category&search=l', undefined, headers)).body.items.map(
        (row: Item) => row.name,
      );
    await admin.dataSource.manager.update(Category, id.category, { name: 'Abrasives' });
    expect(await names({})).toEqual(['Bolt', 'Anvil']);
    expect(await names(A)).toEqual(['Anvil', 'Bolt']);
    expect(await names({ 'x-scopes': 'read:Item' })).toEqual(['Anvil', 'Bolt']);
  });

  it("gives a row's children and links, and no other's", async () => {
    expect(await namesAt(`items/${id.item}/children`)).toEqual(['Horn']);
    expect(await namesAt(`items/${id.item}/tags`)).toEqual(['Red']);
    expect(await get(`items/${id.item}/children/${id.child}`)).toMatchObject({ name: 'Horn' });
    expect((await call('GET', `items/${id.stray}/children/${id.child}`)).status).toBe(404);
    expect(await get('items/new/children')).toEqual({ name: null, tagIds: [] });
  });

  it('gives a full graph, which ends in a cycle', async () => {
    expect(await get(`items/full-graph/${id.item}`)).toMatchObject({
      category: { name: 'Tools' },
      tags: [{ name: 'Red' }],
      children: [{ name: 'Horn', tags: [{ name: 'Red' }] }],
    });
    await admin.dataSource.manager.update(Category, id.category, { parent: { id: id.category } });
    const graph = await get(`categories/full-graph/${id.category}`);
    expect(graph.subcategories[0].subcategories[0]).not.toHaveProperty('subcategories');
    expect(graph._truncated).toContain('subcategories.subcategories.subcategories');
  });

  it('describes an entity', async () => {
    const { body } = await call('OPTIONS', 'items', undefined, { 'x-scopes': 'read,update' });
    const field = (name: string) => body.fields.find((one: any) => one.name === name);
    expect(field('name')).toMatchObject({
      type: 'text',
      required: true,
      rules: { maxLength: [50] },
    });
    expect(field('source')).toMatchObject({ readOnly: true });
    expect(body).toMatchObject({ scopes: ['read', 'update'], actions: [{ name: 'archive' }] });
    expect(body.relations.map(({ name, kind }: any) => `${name} ${kind}`)).toEqual([
      'category reference',
      'children children',
      'tags links',
    ]);
  });

  it('exports what the list finds, as text that no spreadsheet runs', async () => {
    const names = ['=1+1', '+a', '-a', '@a', ' =a', '\t1', 'a","b\nc', '007'];
    for (const name of names) await call('POST', 'items', { name, price: -2 });
    const answer = await admin.client.get('/admin/api/items/export?priceTo=0', A);
    expect(answer.headers.get('content-disposition')).toBe('attachment; filename="items.csv"');
    const [head, ...lines] = answer.text.trimEnd().split('\r\n');
    expect(head).toBe(
      '"id","version","name","composer","email","price","active","soldOn","source","categoryId","supplierId"',
    );
    expect(lines.map((line) => /^\d+,1,(.*),,,-2,true,/s.exec(line)![1])).toEqual([
      ...names.slice(0, 6).map((name) => `"'${name}"`),
      '"a"",""b\nc"',
      '"007"',
    ]);
  });
});

describe('writing', () => {
  it('creates a row with its children and links, in its tenant', async () => {
    const blank = await get('items/new');
    expect(blank).toMatchObject({ name: null, price: 1, active: true, children: [], tagIds: [] });
    const children = [{ name: 'One', tagIds: [id.tag] }, { name: 'Two' }];
    const given = {
      ...blank,
      name: 'Clamp',
      tagIds: [id.tag],
      children,
      tenant: 'b',
      source: 'x',
      cost: 'x',
    };
    const { status, headers, body } = await call('POST', 'items', given);
    expect([status, headers.get('location')]).toEqual([201, `/admin/api/items/${body.id}`]);
    expect(await stored(body.id)).toMatchObject({
      ...{ tenant: 'a', source: 'web', cost: 'HIDDEN cost', tags: [{ id: id.tag }] },
      children: [
        { name: 'One', tenant: 'a', position: 0, tags: [{ id: id.tag }] },
        { name: 'Two', position: 1 },
      ],
    });
  });

  it('takes rules from columns and decorators, and names each field', async () => {
    const given = { composer: 'x'.repeat(51), email: 'x', price: 1.005, children: [{ name: '' }] };
    expect((await call('POST', 'items', given)).body.errors).toEqual({
      name: ['Name is required.'],
      composer: ['Composer must have at most 50 characters.'],
      email: ['Email must be an email address.'],
      price: ['Price must have at most 2 decimals.'],
      'children[0].name': ['Name is required.'],
    });
    const taken = await call('POST', 'items', {
      name: 'New',
      children: [{ name: 'x' }, { name: 'Horn' }],
    });
    expect([taken.status, Object.keys(taken.body.errors)]).toEqual([409, ['children[1].name']]);
  });

  it('refuses a row that needs a value which nothing gives', async () => {
    const { status, body } = await call('POST', 'items', { name: 'New' }, {});
    expect([status, body.detail]).toEqual([400, expect.stringContaining('cannot be added here')]);
  });

  it('writes nothing for what edit gave, and keeps what is out of sight', async () => {
    const form = await get(`items/edit/${id.item}`);
    expect(form).toMatchObject({
      tagIds: [id.tag],
      children: [{ id: id.child, tagIds: [id.tag] }],
    });
    const before = await stored(id.item);
    expect((await call('PUT', `items/${id.item}`, form)).status).toBe(204);
    expect(await stored(id.item)).toEqual(before);
    await call('PUT', `items/${id.item}`, { ...form, tagIds: [], children: [] });
    expect(await stored(id.item)).toMatchObject({
      version: 2,
      tags: [{ id: id.theirTag }],
      children: [{ id: id.theirChild }],
    });
  });

  it('adds, changes, moves and relinks children', async () => {
    const children = [{ name: 'First' }, { id: id.child, name: 'Renamed', tagIds: [] }];
    expect((await call('PATCH', `items/${id.item}`, { children })).status).toBe(204);
    expect(await namesAt(`items/${id.item}/children`)).toEqual(['First', 'Renamed']);
    const child = (await stored(id.item))!.children.find((one) => one.id === id.child);
    expect(child).toMatchObject({ note: 'HIDDEN note', tags: [{ id: id.theirTag }] });
  });

  it('patches, and refuses a stale version or a form that missed a new child', async () => {
    const form = await get(`items/edit/${id.item}`);
    await call('PATCH', `items/${id.item}`, { categoryId: null, soldOn: '2024-03-01' });
    expect(await get(`items/${id.item}`)).toMatchObject({
      composer: 'Acme',
      categoryId: null,
      soldOn: '2024-03-01',
    });
    expect((await call('PUT', `items/${id.item}`, form)).status).toBe(409);
    expect((await call('DELETE', `items/${id.stray}?version=7`)).status).toBe(409);
    const fresh = await get(`items/edit/${id.item}`);
    await call('POST', 'children', { name: 'Late', itemId: id.item });
    expect((await call('PUT', `items/${id.item}`, fresh)).status).toBe(409);
  });

  it('leaves a collection that is too long for a form alone', async () => {
    for (const name of ['x', 'y']) await call('POST', 'children', { name, itemId: id.item });
    const form = await get(`items/edit/${id.item}`);
    expect(form).not.toHaveProperty('children');
    const page = await admin.client.get(`/admin/items/edit/${id.item}`, A);
    expect((await admin.client.submit(page, { name: 'Big' }, A)).status).toBe(303);
    expect(
      (await call('PATCH', `items/${id.item}`, { children: [{ name: 'z' }] })).body.errors,
    ).toEqual({
      children: ['Children are too many to be edited here.'],
    });
    expect((await stored(id.item))!.children).toHaveLength(4);
  });

  it('saves one of two edits of one version', async () => {
    const form = await get(`items/edit/${id.item}`);
    const answers = await Promise.all(
      ['x', 'y'].map((name) => call('PUT', `items/${id.item}`, { ...form, name })),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([204, 409]);
  });

  it("sends an action's command", async () => {
    expect(
      (await call('POST', `items/${id.item}/trigger-action`, { action: 'archive' })).status,
    ).toBe(204);
    expect(await stored(id.item)).toMatchObject({ active: false, source: 'admin' });
    expect(
      (await call('POST', `items/${id.item}/trigger-action`, { action: 'x' })).body.errors,
    ).toEqual({
      action: ['Action must be one of: archive.'],
    });
  });
});

describe('deleting', () => {
  it('shows what goes with a row, and takes that', async () => {
    const { body } = await call('GET', `items/delete/${id.item}`, undefined, {});
    expect(body).toMatchObject({
      ...{ canDelete: true, rows: [{ id: id.item, label: 'Anvil', version: 1 }], blocking: [] },
      deleted: [{ label: 'Children', count: 2 }],
      detached: [{ label: 'Tags', count: 2 }],
    });
    expect((await call('DELETE', `items/${id.item}`, undefined, {})).status).toBe(204);
    expect(await admin.dataSource.manager.find(Child)).toMatchObject([{ id: id.lost }]);
  });

  it('shows what blocks it', async () => {
    expect(await get(`categories/delete/${id.category}`)).toMatchObject({
      canDelete: false,
      blocking: [{ label: 'Items', count: 1, examples: ['Anvil'] }],
    });
    const { status, body } = await call('DELETE', `categories/${id.category}`);
    expect([status, body.detail]).toEqual([
      409,
      'This category cannot be deleted, as it is still in use by: items.',
    ]);
  });

  it('lets no cascade take a row that the request could not delete', async () => {
    for (const headers of [A, { 'x-scopes': 'delete:Item' }]) {
      expect((await call('DELETE', `items/${id.item}`, undefined, headers)).status).toBe(409);
    }
  });
});

describe('bulk requests', () => {
  it('creates, reads, changes and deletes', async () => {
    const created = (
      await call('POST', 'items/bulk', [{ name: 'x' }, { name: 'y', composer: 'z' }])
    ).body;
    const ids = created.map((row: Item) => row.id);
    const forms = await get(`items/bulk/edit/${ids}`);
    expect(
      (
        await call(
          'PUT',
          'items/bulk',
          forms.map((form: Item) => ({ ...form, price: 7 })),
        )
      ).status,
    ).toBe(204);
    await call('PATCH', 'items/bulk', [
      { id: ids[0], composer: 'c' },
      { id: ids[1], name: 'w' },
    ]);
    await call('POST', 'items/bulk/trigger-action', [{ id: ids[1], action: 'archive' }]);
    expect((await get('items?price=7')).items).toMatchObject([
      { name: 'x', composer: 'c', active: true },
      { name: 'w', composer: 'z', active: false },
    ]);
    expect((await get(`items/bulk/delete/${ids}`)).rows).toHaveLength(2);
    expect((await call('DELETE', 'items/bulk', [...ids, ids[0]])).status).toBe(204);
    expect(await namesAt('items')).toEqual(['Anvil', 'Bolt']);
  });

  it('is all or nothing, and names the row', async () => {
    const refusal = async (method: string, rows: unknown, path = 'items/bulk') => {
      const { status, body } = await call(method, path, rows);
      return [status, ...Object.keys(body.errors ?? { [body.detail]: [] })];
    };
    const before = await get('items');
    expect(await refusal('POST', [{}, { name: 'x' }, { name: 'y', price: 'z' }])).toEqual([
      400,
      '[2].price',
      '[0].name',
    ]);
    expect(await refusal('POST', [{ name: 'x' }, { name: 'x' }])).toEqual([409, '[1].name']);
    expect(
      await refusal('PATCH', [
        { id: id.item, name: 'x' },
        { id: id.stray, name: null },
      ]),
    ).toEqual([400, '[1].name']);
    expect(
      await refusal('PATCH', [
        { id: id.item, name: 'x' },
        { id: id.stray, version: 9 },
      ]),
    ).toEqual([409, '[1]']);
    expect(await refusal('DELETE', [id.stray, id.theirs])).toEqual([404, '[1]']);
    const twice = Array(2).fill({ id: id.item, action: 'archive' });
    expect(await refusal('POST', twice, 'items/bulk/trigger-action')).toEqual([400, '[1]']);
    expect(await refusal('POST', { name: 'x' })).toEqual([400, 'The body must be a JSON array.']);
    expect((await call('DELETE', 'items/bulk', [1, 2, 3, 4])).body.detail).toBe(
      'The request must have at most 3 entries.',
    );
    expect(await refusal('GET', undefined, 'items/bulk/edit/1,2,3,4')).toEqual([400, 'ids']);
    expect(await get('items')).toEqual(before);
  });

  it('deletes a parent that comes before its child', async () => {
    const parent = (await call('POST', 'categories', { name: 'Parent' })).body.id;
    const child = (await call('POST', 'categories', { name: 'Child', parentId: parent })).body.id;
    expect(await get(`categories/bulk/delete/${parent},${child}`)).toMatchObject({
      canDelete: true,
    });
    expect((await call('DELETE', 'categories/bulk', [parent, child])).status).toBe(204);
  });
});

test('the OpenAPI document is valid, has each route, and names no hidden field', async () => {
  await expectValid(document);
  const routes = operationsOf(document).map(({ route }) => route);
  expect(routes.filter((route) => route.includes('/items'))).toHaveLength(32);
  expect(routes).toEqual(
    expect.arrayContaining(['OPTIONS /admin/api/items', 'DELETE /admin/api/items/bulk']),
  );
  expect(
    document.paths['/admin/api/items/bulk'].delete.requestBody.content['application/json'].schema,
  ).toMatchObject({
    type: 'array',
    items: { type: 'integer' },
  });
  expect(JSON.stringify(document)).not.toMatch(/"(cost|token|passwordHash|note|\$context)"/);
});
