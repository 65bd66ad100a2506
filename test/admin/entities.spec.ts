import {
  ClassSerializerInterceptor,
  Injectable,
  Scope,
  UnauthorizedException,
  ValidationPipe,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { adminEntity, type AdminRequest } from 'nestjs-feature-folders/admin';
import { formData } from '../support/client.js';
import {
  Book,
  Branch,
  Card,
  Disc,
  Film,
  LIBRARY,
  Line,
  Medium,
  Member,
  Pin,
  Topic,
} from './library.js';
import { A, type Admin, startAdmin } from './shop.js';

@Injectable({ scope: Scope.REQUEST })
class Porter {
  authorize = ({ headers }: AdminRequest, scope: string) => {
    if (headers['x-refuse']?.includes(scope)) throw new UnauthorizedException('Sign in.');
    return true;
  };
}

const tenantOf = ({ headers }: AdminRequest) => headers['x-tenant'] as string | undefined;

function membersFor(request: AdminRequest) {
  const tenant = tenantOf(request);
  return tenant
    ? [
        { tenant, name: 'Guest' },
        { tenant, branch: { tenant } },
      ]
    : {};
}

let admin: Admin;
/** It lists a subclass without its base, hides relations, and has a view of its own. */
let other: Admin;

beforeAll(async () => {
  const entities = [
    ...[Branch, Card, Pin, Topic, Line, Disc],
    adminEntity(Member, { rows: membersFor }),
    adminEntity(Book, { inline: ['rows'] }),
    adminEntity(Medium, { path: 'media', hidden: ['cost'] }),
    adminEntity(Film, { hidden: ['licence'] }),
  ];
  admin = await startAdmin(
    LIBRARY,
    { entities, authorize: Porter },
    {
      setUp(app) {
        app.useGlobalPipes(new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true }));
        const options = { strategy: 'excludeAll' } as const;
        app.useGlobalInterceptors(new ClassSerializerInterceptor(app.get(Reflector), options));
      },
    },
  );
  const view = `{{#form}}{{field "revision"}}{{field "action"}}{{field "lent"}}
    {{/form}}`;
  other = await startAdmin(
    LIBRARY,
    {
      entities: [
        adminEntity(Branch, { hidden: ['books'] }),
        adminEntity(Member, { hidden: ['tenant'], rows: membersFor }),
        adminEntity(Pin, { hidden: ['member'] }),
        adminEntity(Book, { inline: ['rows'] }),
        adminEntity(Film, {
          rows: ({ headers }) =>
            headers['x-owner']
              ? { owner: Object.assign(new Member(), { id: Number(headers['x-owner']) }) }
              : {},
        }),
        adminEntity(Line, { hidden: ['position'] }),
      ],
      authorize: ({ headers }, _scope, entity) => headers['x-not'] !== entity?.name,
      limits: { bulkSize: 2 },
    },
    { adapter: 'node', files: { 'admin/books/edit/edit.hbs': view } },
  );
});

const api = (app: () => Admin) => {
  const send = (method: string, path: string, body?: unknown, headers = {}) =>
    app().client.json(method, `/admin/api/${path}`, body, headers);
  const get = async (path: string) => (await send('GET', path)).body;
  const add = async (path: string, body: object, headers = {}) => {
    const answer = await send('POST', path, body, headers);
    expect([answer.status, answer.body.detail]).toEqual([201, undefined]);
    return answer.body.id;
  };
  return { send, get, add };
};
const { send, get, add } = api(() => admin);
const second = api(() => other);
const MEMBER = { name: 'Guest', tenant: 'a', phone: '123' };
const addMember = (app: Admin, tenant: string) =>
  app.dataSource.manager.save(Object.assign(new Member(), MEMBER, { tenant }));

test("pages and REST work under the app's own pipe and serializer", async () => {
  const branchId = await add('branches', { code: 'pages' });
  const id = await add('books', { name: 'Atlas', branchId, rows: [{ text: 'One' }] });
  for (const path of ['books', `books/details/${id}`, `books/edit/${id}`, `books/delete/${id}`]) {
    const { status, text } = await admin.client.get(`/admin/${path}`);
    expect([path, status, text.includes('Atlas')]).toEqual([path, 200, true]);
  }
  expect(await get(`books/${id}`)).toMatchObject({ name: 'Atlas', branchId });
});

test('a form that is saved untouched changes nothing, also where it refers to deleted rows', async () => {
  const [gone, kept] = [
    await add('branches', { code: 'gone' }),
    await add('branches', { code: 'kept' }),
  ];
  const id = await add('books', {
    ...{ name: 'Odd', action: 'a\nb', search: '', blurb: '\nx\r\ny ', lent: null, grade: null },
    ...{ words: [' a', ''], branchId: gone, stopIds: [gone, kept], rows: [{ text: 't', size: 5 }] },
    readerId: await add('members', MEMBER),
  });
  await send('DELETE', `branches/${gone}`);
  const before = await get(`books/edit/${id}`);
  expect((await admin.client.submit(`/admin/books/edit/${id}`)).status).toBe(303);
  expect(await get(`books/edit/${id}`)).toEqual(before);
  expect(before).toMatchObject({ revision: 1, branchId: gone, stopIds: [kept], lent: null });
  await admin.client.submit(`/admin/books/edit/${id}`, { listed: undefined, stopIds: undefined });
  expect(await get(`books/edit/${id}`)).toMatchObject({ listed: false, stopIds: [] });
});

test("an app's view leaves what it does not show as it is", async () => {
  const stopIds = [await second.add('branches', { code: 'view' })];
  const id = await second.add('books', {
    name: 'Whole',
    words: ['a'],
    stopIds,
    rows: [{ text: 't' }],
  });
  const before = await second.get(`books/edit/${id}`);
  const page = await other.client.get(`/admin/books/edit/${id}`);
  expect((await other.client.submit(page, { action: 'x', lent: undefined })).status).toBe(303);
  expect(await second.get(`books/edit/${id}`)).toEqual({
    ...before,
    action: 'x',
    lent: false,
    revision: 2,
  });
  expect((await other.client.submit(page, { action: 'y' })).status).toBe(409);
  const row = { 'rows[0].id': String(before.rows[0].id), 'rows[0].size': '7' };
  expect((await other.client.submit(`/admin/books/edit/${id}`, row)).status).toBe(303);
  expect((await second.get(`books/edit/${id}`)).rows).toMatchObject([{ text: 't', size: 7 }]);
});

test('a value that the class makes for each row is made anew', async () => {
  expect((await get('members/new')).token).not.toBe((await get('members/new')).token);
  const page = await admin.client.get('/admin/books/new');
  expect(page.text).toMatch(/name="rows\[0\]\.size"[^>]* value="1"/);
  const rows = { 'rows[0].text': 'a', 'rows[0].token': '', 'rows[1].text': 'b' };
  const saved = await admin.client.submit(page, { name: 'Tokens', ...rows });
  const form = await get(`books/edit/${saved.headers.get('location')!.split('/').pop()}`);
  expect(form.rows.map(({ token }: Line) => token.length)).toEqual([36, 36]);
});

test('a child keeps a field that is left out, has its own version, and goes with its parent', async () => {
  const id = await add('books', { name: 'Lines', rows: [{ text: 't', size: 5 }] });
  const [line] = (await get(`books/edit/${id}`)).rows;
  const patch = async (row: object) =>
    (await send('PATCH', `books/${id}`, { rows: [{ id: line.id, ...row }] })).status;
  expect(await patch({ text: 'u' })).toBe(204);
  expect(await get(`lines/${line.id}`)).toMatchObject({ ...line, text: 'u', revision: 2 });
  expect(await patch({ text: 'v', revision: 1 })).toBe(409);
  expect(await patch({ text: 'v', size: 1 })).toBe(204);
  expect((await get(`lines/${line.id}`)).size).toBe(1);
  expect((await send('DELETE', `books/${id}`)).status).toBe(204);
  expect((await send('GET', `lines/${line.id}`)).status).toBe(404);
});

test('children whose position is hidden are not moved, and a long list stays out of a bulk form', async () => {
  const { manager } = other.dataSource;
  const [id, empty] = [
    await second.add('books', { name: 'Kept' }),
    await second.add('books', { name: 'Empty' }),
  ];
  const addLine = (position: number) =>
    manager.save(Object.assign(new Line(), { text: 't', position, book: { id } }));
  const lines = [await addLine(9), await addLine(4)];
  const patch = async (rows: object[]) => {
    expect((await second.send('PATCH', `books/${id}`, { rows })).status).toBe(204);
    const stored = await manager.find(Line, { where: { book: { id } }, order: { id: 'ASC' } });
    return stored.map(({ position }) => position);
  };
  expect(await patch(lines.map((line) => ({ id: line.id, text: 'u' })))).toEqual([9, 4]);
  expect(await patch([{ text: 'new' }, { id: lines[0].id, text: 'u' }])).toEqual([9, 10]);
  await addLine(11);
  const forms = await second.get(`books/bulk/edit/${id},${empty}`);
  expect(forms.map(({ rows }: Book) => rows)).toEqual([undefined, []]);
  expect((await second.send('PUT', 'books/bulk', forms)).status).toBe(204);
});

test('what could not be read back is refused', async () => {
  const given = { name: 'x', words: ['a,b'], rows: Array(3).fill({ text: 't' }) };
  expect((await second.send('POST', 'books', given)).body.errors).toEqual({
    'words[0]': ['An entry must have no comma.'],
    rows: ['Rows must have at most 2 entries.'],
  });
});

test('a transformer, a reference to a unique column and a shared key are written', async () => {
  await add('branches', { code: 'north' });
  const id = await add('members', { ...MEMBER, branchId: 'north' });
  const [stored] = await admin.dataSource.query(`SELECT phone FROM members WHERE id = ${id}`);
  expect(stored.phone).toBe('321');
  expect(await get(`members/full-graph/${id}`)).toMatchObject({
    phone: '123',
    branch: { code: 'north' },
  });
  const page = await admin.client.get('/admin/cards/new');
  expect(formData(page.$).getAll('id')).toHaveLength(1);
  await admin.client.submit(page, { id: String(id), colour: 'red' });
  await admin.client.submit(`/admin/cards/edit/${id}`, { colour: 'blue' });
  expect(await get(`cards/${id}`)).toEqual({ id, colour: 'blue' });
  const book = await add('books', { name: 'Lent', readerId: id });
  expect((await send('DELETE', `members/${id}`)).status).toBe(204);
  expect((await get(`books/${book}`)).readerId).toBeNull();
});

test("a tree's paths stay right", async () => {
  const trees = admin.dataSource.getTreeRepository(Topic);
  const root = await trees.save(trees.create({ name: 'Root' }));
  const leaf = await trees.save(trees.create({ name: 'Leaf', parent: root }));
  const { status, body } = await send('POST', 'topics', { name: 'New' });
  expect([status, body.detail]).toEqual([400, expect.stringContaining('form a tree')]);
  await send('PATCH', `topics/${leaf.id}`, { name: 'Twig', parentId: null });
  expect((await get(`topics/${root.id}/options`)).items).toMatchObject([{ name: 'Twig' }]);
  expect((await send('DELETE', `topics/${leaf.id}`)).status).toBe(204);
  expect(await trees.countDescendants(root)).toBe(1);
});

test('classes that share a table share what is hidden, and write only their own columns', async () => {
  const film = await add('films', { name: 'Film', minutes: 90 });
  const disc = await add('discs', { name: 'Disc' });
  await admin.dataSource.manager.update(Film, film, { licence: 'HIDDEN licence' });
  for (const path of ['media', 'films', 'discs', 'media/export', `films/edit/${film}`]) {
    expect([path, (await send('GET', path)).text]).toEqual([
      path,
      expect.not.stringContaining('HIDDEN'),
    ]);
  }
  expect(await get(`media/edit/${disc}`)).toEqual({ id: disc, name: 'Disc', ownerId: null });
  expect((await send('PATCH', `films/${disc}`, { name: 'x' })).status).toBe(404);
});

test('no cascade takes the row of a listed subclass that the request could not delete', async () => {
  const { id } = await addMember(other, 'a');
  const film = await second.add('films', { name: 'Owned' }, { 'x-owner': String(id) });
  expect((await second.get(`films/${film}`)).ownerId).toBe(id);
  const remove = async (headers: object) =>
    (await second.send('DELETE', `members/${id}`, undefined, headers)).status;
  expect(await remove({ 'x-not': 'Film' })).toBe(409);
  expect(await remove({ 'x-owner': '0' })).toBe(409);
  expect(await remove({})).toBe(204);
});

test('a hidden relation takes its column along, or in a key still obeys the row filter', async () => {
  const branchId = await second.add('branches', { code: 'hidden' });
  const id = await second.add('books', { name: 'Free', branchId });
  expect(await second.get(`books/${id}`)).not.toHaveProperty('branchId');
  expect(await other.dataSource.manager.countBy(Book, { branch: { id: branchId } })).toBe(0);
  const pin = async (tenant: string) =>
    (await second.send('POST', 'pins', { memberId: (await addMember(other, tenant)).id }, A))
      .status;
  expect([await pin('a'), await pin('b')]).toEqual([201, 400]);
});

test('a new row gets what each branch of its filter demands', async () => {
  const id = await second.add('members', { name: 'Guest', phone: '1' }, A);
  expect(await other.dataSource.manager.findOneBy(Member, { id })).toMatchObject({ tenant: 'a' });
  expect((await second.send('PATCH', `members/${id}`, { name: 'Other' }, A)).status).toBe(403);
});

test('a refusal that authorize throws answers only the request that needs the scope', async () => {
  const status = async (path: string, refused: string) =>
    (await admin.client.get(`/admin${path}`, { 'x-refuse': refused })).status;
  expect(await status('/books', 'create,delete')).toBe(200);
  expect(await status('/api/books/options', 'delete')).toBe(200);
  expect(await status('/books/new', 'create')).toBe(401);
  expect(await status('', 'read,create')).toBe(401);
});

test('a page of 500 rows can be selected for deleting, unless their keys are too long', async () => {
  const rows = Array.from({ length: 500 }, (_, index) => ({ code: `many${index}` }));
  await admin.dataSource.manager.insert(Branch, rows);
  const list = await admin.client.get('/admin/branches?pageSize=500&search=many');
  const ids = [...list.$('[name=ids]')].map(({ attribs }) => attribs.value);
  const confirm = await admin.client.submit(list, { ids });
  expect((await admin.client.get(confirm.headers.get('location')!)).$('li strong')).toHaveLength(
    500,
  );
  const long = await admin.client.submit(list, { ids: ids.map((id) => id.padStart(36, 'f')) });
  expect([long.status, long.text]).toEqual([400, expect.stringContaining('Select fewer.')]);
});
