import type { SliceFixture, Visitor } from 'nestjs-feature-folders/testing';
import { PurchaseOrder } from '../../src/domain/purchase-order.js';
import { startSample } from '../support/sample.js';

const API = '/api/purchase-orders';
const BIG_DOGS = 3;

let fixture: SliceFixture;
let seen: number;
const users: Visitor[] = [];

beforeAll(async () => {
  ({ fixture } = await startSample());
  for (let userId = 1; userId <= 8; userId++) {
    users[userId] = fixture.visitor();
    await users[userId].post('/api/account/sign-in', { userId });
  }
});

beforeEach(() => ((seen = 0), fixture.reset()));

const post = (more = {}) =>
  users[2].post<any>(API, {
    title: 'Laptops',
    amount: 12_500.5,
    approvalListId: BIG_DOGS,
    ...more,
  });
const create = async (more = {}): Promise<number> => (await post(more)).body.id;
const read = async (id: number, user = 2) => (await users[user].get<any>(`${API}/${id}`)).body;
const answer = async (user: number, id: number, verb = 'approve', body?: object) =>
  (await users[user].post(`${API}/${id}/${verb}`, body)).status;
const statuses = async (id: number) =>
  (await read(id)).groups.map(({ approvals }: any) =>
    approvals.map(({ status }: any) => status).join(),
  );

/** Who has been mailed since the last call. */
async function mailed() {
  await fixture.waitForEvents();
  const fresh = fixture.mails.slice(seen);
  seen += fresh.length;
  return fresh.map(({ to }) => to.join().split('@')[0]).sort();
}

it('needs sign-in on each route', async () => {
  const id = await create();
  const answers = await Promise.all([
    ...[API, `${API}/${id}`, `${API}/new`, '/purchase-orders'].map((path) => fixture.get(path)),
    ...[API, `${API}/${id}/approve`, `${API}/${id}/reject`].map((path) => fixture.post(path, {})),
    fixture.post(`/purchase-orders/approve/${id}`),
  ]);
  expect(answers.map(({ status }) => status)).toEqual(Array(8).fill(401));
});

it('creates an order for the user who is signed in, whatever the body says', async () => {
  const before = Date.now();
  const { status, headers, body } = await post({ requesterId: 1, status: 'approved' });
  expect([status, headers.get('location'), body]).toEqual([201, `${API}/1`, { id: 1 }]);
  const order = await read(1, 4);
  expect(order).toMatchObject({
    ...{ title: 'Laptops', amount: 12_500.5, status: 'pending', isMyTurn: true },
    ...{ requesterName: 'Brandvold, Tomas', approvalListName: 'The Big Dogs' },
    groups: [{ name: 'Team leads' }, { name: 'Finance' }, { name: 'Board' }],
  });
  // MariaDB keeps whole seconds.
  expect(Date.parse(order.createdAt)).toBeGreaterThan(before - 1000);
  expect(Date.parse(order.createdAt)).toBeLessThan(Date.now() + 1000);
  expect((await read(1, 3)).isMyTurn).toBe(false);
});

it.each([
  { title: ' ' },
  { amount: 0 },
  { amount: 1.001 },
  { amount: 1e10 },
  { approvalListId: 99 },
])('refuses %j, and mails no one', async (bad) => {
  const { status, body } = await post(bad);
  expect([status, Object.keys(body.errors)]).toEqual([400, Object.keys(bad)]);
  expect([await fixture.findAll(PurchaseOrder), await mailed()]).toEqual([[], []]);
});

it('asks each group in its turn, and then tells the requester', async () => {
  const id = await create();
  expect(await mailed()).toEqual(['dunmore', 'esterhazy']);
  for (const [user, next] of [
    [5, []],
    [4, ['castellane', 'fenwick']],
    [3, []],
    [6, ['albrecht']],
    [1, ['brandvold']],
  ] as const) {
    expect((await read(id)).status).toBe('pending');
    expect([user, await answer(user, id), await mailed()]).toEqual([user, 204, next]);
  }
  expect((await read(id)).status).toBe('approved');
  expect(fixture.mails[0].text).toContain('Tomas Brandvold asks to order Laptops for €12,500.50.');
  expect(fixture.mails[0].html).toMatch(/href="http:[^"]+\/purchase-orders\/details\/1"/);
});

it('refuses anyone else, anyone out of turn, and a second answer', async () => {
  const id = await create();
  await answer(4, id);
  await mailed();
  for (const user of [1, 2, 3, 4, 7]) {
    const asAnother = { userId: 5 };
    expect([
      await answer(user, id, 'approve', asAnother),
      await answer(user, id, 'reject'),
    ]).toEqual([403, 403]);
  }
  expect(await answer(5, 99)).toBe(404);
  expect(await statuses(id)).toEqual(['approved,due', 'waiting,waiting', 'waiting']);
  expect(await mailed()).toEqual([]);
});

it("ends with one rejection, and keeps users' text as text in the mail", async () => {
  const title = '<b>"A" & B</b>\r\nBcc: x@example.com';
  const id = await create({ title });
  await mailed();
  expect(await answer(5, id, 'reject', { reason: '<i>Too dear</i>' })).toBe(204);
  expect(await mailed()).toEqual(['brandvold']);
  const { subject, html, text } = fixture.mails.at(-1)!;
  expect(subject).toBe('Rejected: <b>"A" & B</b> Bcc: x@example.com');
  expect(text).toContain('<i>Too dear</i>');
  expect(html).not.toMatch(/<[bi]>/);
  expect(await read(id)).toMatchObject({ status: 'rejected', rejectionReason: '<i>Too dear</i>' });
  expect(await statuses(id)).toEqual(['skipped,rejected', 'skipped,skipped', 'skipped']);
  expect(await answer(4, id)).toBe(403);
});

it('moves on once when the last two approve at the same moment', async () => {
  for (let round = 0; round < 5; round++) {
    const id = await create();
    await mailed();
    expect(await Promise.all([4, 5].map((user) => answer(user, id)))).toEqual([204, 204]);
    expect(await mailed()).toEqual(['castellane', 'fenwick']);
    expect((await Promise.all([3, 3].map((user) => answer(user, id)))).sort()).toEqual([204, 403]);
    expect(await statuses(id)).toEqual(['approved,approved', 'approved,due', 'waiting']);
  }
});

it('ends once when two reject at the same moment', async () => {
  const id = await create();
  await mailed();
  expect((await Promise.all([4, 5].map((user) => answer(user, id, 'reject')))).sort()).toEqual([
    204, 403,
  ]);
  expect(await mailed()).toEqual(['brandvold']);
});

it('asks someone who is in two groups twice, and outlives its list', async () => {
  const groups = ['One', 'Two'].map((name) => ({ name, approverIds: [7] }));
  const list = await fixture.post<any>('/api/approval-lists', {
    name: 'Twice',
    ownerId: 1,
    groups,
  });
  const id = await create({ approvalListId: list.body.id });
  expect((await fixture.delete(`/api/approval-lists/${list.body.id}`)).status).toBe(204);
  await answer(7, id);
  expect(await statuses(id)).toEqual(['approved', 'due']);
  await answer(7, id);
  expect(await mailed()).toEqual(['brandvold', 'garrow', 'garrow']);
  expect((await fixture.delete('/api/users/7')).status).toBe(409);
});

it('lists the newest first, and by status, title and whose turn it is', async () => {
  await create();
  await answer(4, await create({ title: 'Desks', amount: 1, approvalListId: 1 }));
  await users[4].post(API, { title: 'Lamps', amount: 20, approvalListId: 1 });
  const ids = async (user: number, search: string) =>
    (await users[user].get<any>(`${API}?${search}`)).body.items.map(({ id }: any) => id);
  expect(await ids(7, '')).toEqual([3, 2, 1]);
  expect(await ids(7, 'sort=amount')).toEqual([2, 3, 1]);
  expect(await ids(7, 'status=approved')).toEqual([2]);
  expect(await ids(7, 'search=LA')).toEqual([3, 1]);
  expect(await ids(4, 'show=mine&userId=2')).toEqual([3]);
  expect([
    await ids(4, 'show=waiting'),
    await ids(5, 'show=waiting'),
    await ids(3, 'show=waiting'),
  ]).toEqual([[3, 1], [1], []]);
});

it('speaks German', async () => {
  const id = await create();
  const kwame = fixture.visitor({ 'accept-language': 'de' });
  const page = await (await kwame.open(`/purchase-orders/details/${id}`)).submit({ userId: 4 });
  expect(page.text('dl')).toContain('Betrag12.500,50 €');
  const after = await page.submit({}, { button: 'Freigeben' });
  expect(after.texts('.badge')).toEqual([
    'Offen',
    'Freigegeben',
    'An der Reihe',
    'Wartet',
    'Wartet',
    'Wartet',
  ]);
  expect((await page.submit({}, { button: 'Freigeben' })).text()).toContain(
    'wartet nicht auf Ihre Antwort',
  );
});
