import type { SliceFixture } from 'nestjs-feature-folders/testing';
import { DataSource } from 'typeorm';
import { User } from '../../src/domain/user.js';
import { startSample } from '../support/sample.js';

let fixture: SliceFixture;
beforeAll(async () => ({ fixture } = await startSample()));
beforeEach(() => fixture.reset());

const ids = async (search: string) =>
  (await fixture.get<any>(`/api/users?pageSize=100&${search}`)).body.items.map(({ id }: any) => id);
const person = (more = {}) => ({
  lastName: 'Zimmer',
  firstName: 'Quinn',
  email: 'quinn@example.com',
  ...more,
});
const create = async (more = {}) => (await fixture.post<any>('/api/users', person(more))).body.id;
const submit = async (path: string, values = {}) => (await fixture.open(path)).submit(values);
const read = async (id: number) => (await fixture.get<any>(`/api/users/${id}`)).body;

it.each([
  '/',
  '/home/about',
  '/home/contact',
  '/users',
  '/users/create',
  '/users/details/2',
  '/users/edit/2',
  '/users/delete/2',
  '/pico.css',
])('serves %s', async (path) => {
  expect((await fixture.open(path)).status).toBe(200);
});

it('lists three users a page', async () => {
  const { body } = await fixture.get<any>('/api/users?page=2');
  expect(body).toMatchObject({ page: 2, pageSize: 3, total: 8, pageCount: 3 });
  expect(body.items[0]).toEqual({
    id: 4,
    fullName: 'Dunmore, Kwame',
    email: 'dunmore@example.com',
    role: 'approver',
    active: true,
    hiredOn: '2019-06-03',
    managerName: 'Castellane, Noor',
  });
});

it.each([
  ['search=ALB', [1]],
  ['search=élo', [5]],
  ['search=%25', []],
  ['active=false', [8]],
  ['roles=administrator&roles=requester', [1, 2, 7, 8]],
  ['hiredAfter=2022-09-12', [7]],
  ['roles=approver&sort=-hiredOn', [5, 4, 3, 6]],
  ['search=&active=&hiredAfter=&sort=-name', [8, 7, 6, 5, 4, 3, 2, 1]],
])('filters and sorts by %s', async (search, expected) => {
  expect(await ids(search)).toEqual(expected);
});

it.each(['sort=notes', 'pageSize=101', 'page=0', 'roles=boss'])('refuses %s', async (search) => {
  const { status, body } = await fixture.get<any>(`/api/users?${search}`);
  expect([status, Object.keys(body.errors)]).toEqual([
    400,
    [expect.stringContaining(search.split('=')[0])],
  ]);
});

it("shows a user's own approval lists", async () => {
  expect((await read(1)).approvalLists).toEqual([
    { id: 3, name: 'The Big Dogs', recipientCount: 5 },
  ]);
});

it('creates, reads, replaces, patches and deletes a user', async () => {
  const fields = person({
    hiredOn: '2024-03-01',
    approvalLimit: 0.99,
    notes: 'a\nb',
    phone: '',
    managerId: 1,
  });
  const created = await fixture.post<any>('/api/users', fields);
  const { id } = created.body;
  expect([created.status, created.headers.get('location')]).toEqual([201, `/api/users/${id}`]);
  expect(await read(id)).toEqual({
    ...fields,
    id,
    version: 1,
    fullName: 'Zimmer, Quinn',
    role: 'requester',
    active: true,
    phone: null,
    managerName: 'Albrecht, Imke',
    approvalLists: [],
  });

  const form = (await fixture.get<any>(`/api/users/edit/${id}`)).body;
  expect((await fixture.put(`/api/users/${id}`, { ...form, active: false })).status).toBe(204);
  expect((await fixture.put(`/api/users/${id}`, { ...form, phone: '1' })).status).toBe(409);
  expect((await fixture.patch(`/api/users/${id}`, { managerId: null })).status).toBe(204);
  expect((await fixture.patch(`/api/users/${id}`, { version: 1, phone: '1' })).status).toBe(409);
  expect(await read(id)).toMatchObject({
    version: 3,
    active: false,
    managerName: null,
    phone: null,
    notes: 'a\nb',
  });

  expect((await fixture.delete<any>(`/api/users/${id}`)).status).toBe(204);
  for (const method of ['get', 'patch', 'delete'] as const)
    expect((await fixture[method](`/api/users/${id}`)).status).toBe(404);
});

it('changes nothing when a form is saved as it was', async () => {
  const id = await create({
    notes: 'a\r\nb',
    approvalLimit: 7500.5,
    hiredOn: '2024-03-01',
    managerId: 3,
  });
  const before = await read(id);
  expect((await submit(`/users/edit/${id}`)).redirected).toBe(true);
  expect(await read(id)).toEqual(before);
});

it('keeps a day the same day in the row, the form and JSON', async () => {
  const id = await create();
  await submit(`/users/edit/${id}`, { hiredOn: '2024-03-01' });
  const rows = fixture.app.get(DataSource).createQueryBuilder(User, 'user');
  expect(await rows.where({ id }).andWhere("user.hiredOn = '2024-03-01'").getCount()).toBe(1);
  expect((await fixture.open(`/users/edit/${id}`)).$('[name=hiredOn]').val()).toBe('2024-03-01');
  expect((await fixture.open(`/users/details/${id}`)).$('time').text()).toBe('Mar 1, 2024');
  expect((await read(id)).hiredOn).toBe('2024-03-01');
});

it('clears what a form empties', async () => {
  const id = await create({ phone: '1', approvalLimit: 5, hiredOn: '2024-03-01', managerId: 3 });
  await submit(`/users/edit/${id}`, {
    phone: '',
    approvalLimit: '',
    hiredOn: '',
    managerId: '',
    active: false,
  });
  expect(await read(id)).toMatchObject({
    phone: null,
    approvalLimit: null,
    hiredOn: null,
    managerId: null,
    active: false,
  });
});

it('shows a stale form again with 409, and keeps it stale', async () => {
  const id = await create();
  const page = await fixture.open(`/users/edit/${id}`);
  await fixture.patch(`/api/users/${id}`, { phone: 'theirs' });
  const again = await page.submit({ phone: 'mine' });
  expect([again.status, again.$('[name=phone]').val()]).toEqual([409, 'mine']);
  expect(again.$('[role=alert]').text()).toMatch(/Someone else changed this user/);
  expect((await again.submit()).status).toBe(409);
  expect((await read(id)).phone).toBe('theirs');
});

it('loses none of many patches to different fields', async () => {
  const id = await create();
  const changes = {
    phone: '1',
    notes: 'n',
    lastName: 'L',
    firstName: 'F',
    role: 'approver',
    approvalLimit: 2,
  };
  const answers = await Promise.all(
    Object.entries(changes).map(([key, value]) =>
      fixture.patch(`/api/users/${id}`, { [key]: value }),
    ),
  );
  expect(answers.map(({ status }) => status)).toEqual(Array(6).fill(204));
  expect(await read(id)).toMatchObject(changes);
});

it('saves one of two creates with one address, and gives the other a field error', async () => {
  const twin = person();
  const answers = await Promise.all([1, 2].map(() => fixture.post<any>('/api/users', twin)));
  expect(answers.filter(({ status }) => status === 201)).toHaveLength(1);
  expect(answers.find(({ status }) => status !== 201)!.body.errors).toEqual({
    email: [expect.any(String)],
  });
});

it('names each bad field, and saves nothing', async () => {
  const before = await ids('');
  const bad = {
    lastName: '  ',
    firstName: 'x'.repeat(51),
    email: 'no',
    role: 'boss',
    hiredOn: '2024-02-30',
    approvalLimit: 1.001,
  };
  expect(Object.keys((await fixture.post<any>('/api/users', bad)).body.errors).sort()).toEqual(
    Object.keys(bad).sort(),
  );
  for (const managerId of [999, 2 ** 40]) {
    const { status, body } = await fixture.post<any>('/api/users', person({ managerId }));
    expect([status, Object.keys(body.errors)]).toEqual([400, ['managerId']]);
  }
  expect(await ids('')).toEqual(before);
});

it('refuses to delete a user who is in use, and says why', async () => {
  const rest = await fixture.delete<any>('/api/users/5');
  expect([rest.status, rest.body.detail]).toEqual([
    409,
    expect.stringMatching(/still in use by.*approval group/i),
  ]);
  const page = await submit('/users/delete/1');
  expect([page.status, page.$('[role=alert]').text()]).toEqual([
    409,
    expect.stringContaining('still in use'),
  ]);
  expect(page.$('form strong').text()).toContain('Imke Albrecht');
});

it('answers htmx with the table alone', async () => {
  const { body: text, headers } = await fixture.get<any>('/users', { 'hx-request': 'true' });
  expect(text).toContain('<table');
  expect(text).not.toMatch(/<html|<form|<h1|<script/);
  expect(headers.get('vary')).toMatch(/HX-Request/);
});
