import { RouteTable } from '../../libs/features/routing/route-table.js';
import { A, type Admin, Child, Item, seed, SHOP, shopOptions, startAdmin } from './shop.js';

const SCOPES = ['read', 'create', 'update', 'delete', 'notifications', 'outbox'];
const SECRETS = /FORBIDDEN|HIDDEN|\b(cost|passwordHash)\b/;

let admin: Admin;
let id: Awaited<ReturnType<typeof seed>>;

beforeAll(async () => void (admin = await startAdmin(SHOP, shopOptions)));
beforeEach(async () => void (id = await seed(admin)));

/** The scopes of a route, as the manual's table has them. */
function scopesOf(verb: string, path: string) {
  if (path.includes('dead-letters')) return ['outbox'];
  if (path.endsWith('/notifications')) return ['notifications'];
  if (/\/new\/\w+$/.test(path)) return ['create', 'update', 'delete'];
  if (verb === 'DELETE' || path.includes('/delete/')) return ['delete'];
  if (/PUT|PATCH/.test(verb) || /\/edit\/|trigger-action/.test(path)) return ['update'];
  if (path.endsWith('/selection')) return ['read'];
  return verb === 'POST' || path.endsWith('/new') ? ['create'] : ['read'];
}

function routes() {
  const { slices } = admin.app.get(RouteTable, { strict: false });
  return slices.flatMap((slice) => slice.routes).filter(({ paths }) => paths[0] !== '/admin');
}

/** Sends a route a valid request for tenant "a"'s own rows, or for those of "b". */
function visit(
  { verb, face, paths: [pattern] }: any,
  whose: 'own' | 'theirs',
  headers: Record<string, string>,
) {
  const own = {
    items: id.item,
    children: id.child,
    categories: id.category,
    subcategories: id.category,
    tags: id.tag,
  };
  const theirs = {
    items: id.theirs,
    children: id.theirChild,
    categories: id.theirCategory,
    subcategories: id.theirCategory,
    tags: id.theirTag,
  };
  const keys: any = whose === 'own' ? own : theirs;
  const [entity, collection] = pattern.split('/').filter((segment: string) => segment in own);
  const key = keys[entity] ?? 1;
  const path = pattern.replace(/:ids?\b/, key).replace(':childId', keys[collection]);
  const row = {
    id: key,
    name: `New ${verb} ${pattern}`.slice(-50),
    tenant: 'a',
    version: 1,
    itemId: id.item,
    action: 'archive',
  };
  if (verb === 'GET' || verb === 'OPTIONS')
    return admin.client.send(verb, path, undefined, headers);
  if (face === 'page')
    return admin.client.post(path, String(new URLSearchParams({ ...row, ids: key })), headers);
  return admin.client.json(
    verb,
    path,
    path.includes('/bulk') ? [verb === 'DELETE' ? key : row] : row,
    headers,
  );
}

const dump = () =>
  Promise.all(
    SHOP.map((entity) =>
      admin.dataSource.manager.find<any>(entity, {
        where: entity.name === 'Supplier' ? {} : { tenant: 'b' },
        order: { id: 'ASC' },
      }),
    ),
  );

test.each([[[]], ...SCOPES.map((scope) => [[scope]]), [SCOPES]])(
  'with the scopes %j, each route answers as its scope says, and shows no secret',
  async (given: string[]) => {
    const headers = { ...A, 'x-scopes': given.join() || 'none' };
    const before = await dump();
    expect(routes().length).toBeGreaterThan(150);
    // Deleting comes last, so that the others find their rows.
    const rank = ({ verb, paths }: any) =>
      Number(verb !== 'GET') + Number(scopesOf(verb, paths[0])[0] === 'delete' && verb !== 'GET');
    for (const route of routes().sort((a, b) => rank(a) - rank(b))) {
      const name = `${route.verb} ${route.paths[0]}`;
      const isAllowed = scopesOf(route.verb, route.paths[0]).every((scope) =>
        given.includes(scope),
      );
      const answer = await visit(route, 'own', headers);
      // A form may also change children, and a selection needs the scope of its button.
      const mayNeedMore = route.face === 'page' && route.verb === 'POST' && given.length === 1;
      if (!isAllowed || !mayNeedMore)
        expect([name, answer.status === 403]).toEqual([name, !isAllowed]);
      expect([name, answer.status < 500, SECRETS.exec(answer.text)?.[0]]).toEqual([
        name,
        true,
        undefined,
      ]);
      if (!isAllowed) continue;
      const other = await visit(route, 'theirs', headers);
      expect([name, SECRETS.exec(other.text)?.[0]]).toEqual([name, undefined]);
      const isAboutRow = /:id/.test(name) || /(PUT|PATCH|DELETE).*bulk/.test(name);
      if (isAboutRow && !/trigger/.test(name)) expect([name, other.status]).toEqual([name, 404]);
    }
    expect(await dump()).toEqual(before);
    expect((await admin.client.get('/admin', headers)).status).toBe(
      /read|create/.test(given.join()) ? 200 : 403,
    );
  },
);

test('a hidden field cannot be filtered, searched or sorted by', async () => {
  const list = (search: string) => admin.client.get(`/admin/api/items?${search}`, A);
  for (const field of ['cost', 'token', 'passwordHash', 'tenant']) {
    expect((await list(`${field}=nothing`)).body.total).toBe(2);
    expect((await list(`sort=${field}`)).status).toBe(400);
  }
  expect((await list('search=HIDDEN')).body.total).toBe(0);
  expect(
    (await admin.client.get('/admin/api/tags/choices?search=FORBIDDEN', A)).body.items,
  ).toEqual([]);
  expect(
    (await admin.client.get(`/admin/api/tags/choices?chosen=${id.theirTag}`, A)).body.items,
  ).toEqual([]);
});

test("an entity that may not be read does not show through another's relations", async () => {
  const headers = { 'x-scopes': 'read:Item,update:Item,delete:Item' };
  const paths = [
    'items',
    `items/details/${id.item}`,
    `items/edit/${id.item}`,
    `items/delete/${id.item}`,
  ];
  for (const path of [
    ...paths,
    `api/items/full-graph/${id.item}`,
    `api/items/edit/${id.item}`,
    `api/items/delete/${id.item}`,
  ]) {
    const { status, text } = await admin.client.get(`/admin/${path}`, headers);
    expect([path, status, /Tools|Horn|Red\b/.exec(text)?.[0]]).toEqual([path, 200, undefined]);
  }
  expect((await admin.client.get(`/admin/api/items/${id.item}/children`, headers)).status).toBe(
    403,
  );
  const form = await admin.client.get(`/admin/items/edit/${id.item}`, headers);
  expect((await admin.client.submit(form, { name: 'Renamed' }, headers)).status).toBe(303);
  const item = await admin.dataSource.manager.findOne(Item, {
    where: { id: id.item },
    relations: { children: true, tags: true, category: true },
  });
  expect([item!.name, item!.children.length, item!.tags.length, item!.category!.id]).toEqual([
    'Renamed',
    2,
    2,
    id.category,
  ]);
});

test('no write can point at a row outside the filter, take it over, or leave the filter', async () => {
  const patch = async (path: string, body: object) => {
    const answer = await admin.client.json('PATCH', `/admin/api/${path}`, body, A);
    return [answer.status, ...Object.keys(answer.body.errors ?? {})];
  };
  const item = `items/${id.item}`;
  expect(await patch(item, { categoryId: id.theirCategory })).toEqual([400, 'categoryId']);
  expect(await patch(item, { tagIds: [id.theirTag] })).toEqual([400, 'tagIds']);
  expect(await patch(item, { children: [{ id: id.theirChild, name: 'Mine' }] })).toEqual([
    400,
    'children[0].id',
  ]);
  expect(await patch(item, { children: [{ id: id.lost, name: 'Mine' }] })).toEqual([
    400,
    'children[0].id',
  ]);
  expect(await patch(item, { children: [{ name: 'x', tagIds: [id.theirTag] }] })).toEqual([
    400,
    'children[0].tagIds',
  ]);
  expect(await patch(`children/${id.child}`, { itemId: id.theirs })).toEqual([400, 'itemId']);
  expect(await patch(`tags/${id.tag}`, { tenant: 'b' })).toEqual([403]);
  expect(
    (await admin.client.json('POST', '/admin/api/tags', { tenant: 'b', name: 'x' }, A)).status,
  ).toBe(403);
  expect(
    (
      await admin.client.json(
        'POST',
        `/admin/api/items/${id.theirs}/trigger-action`,
        { action: 'archive' },
        A,
      )
    ).status,
  ).toBe(404);
  // A reference that was there before may stay.
  expect(
    (await admin.client.json('PATCH', `/admin/api/items/${id.stray}`, { name: 'x' }, A)).status,
  ).toBe(204);
});

test("children that are edited inline need their own entity's scopes", async () => {
  const horn = { id: id.child, name: 'Horn' };
  const status = async (children: object[], scope: string) => {
    const headers = { ...A, 'x-scopes': `update:Item,read:Child,${scope}:Child` };
    return (await admin.client.json('PATCH', `/admin/api/items/${id.item}`, { children }, headers))
      .status;
  };
  const changes = { create: [horn, { name: 'New' }], update: [{ ...horn, name: 'x' }], delete: [] };
  for (const children of Object.values(changes)) expect(await status(children, 'read')).toBe(403);
  expect(await status([horn], 'read')).toBe(204);
  expect(await status(changes.update, 'update')).toBe(204);
  expect(await status(changes.delete, 'delete')).toBe(204);
  expect(await status([{ name: 'New' }], 'create')).toBe(204);
  expect(await admin.dataSource.manager.countBy(Child, { item: { id: id.item } })).toBe(2);
});
