import { type Admin, startAdmin } from '../admin/shop.js';
import { databaseKind } from '../data/database.js';
import { entities, loadChinook } from './entities.js';

const TOTALS = {
  ...{ artists: 275, genres: 25, 'media-types': 5, albums: 347, tracks: 3503, playlists: 18 },
  ...{ 'playlist-tracks': 8715, employees: 8, customers: 59, invoices: 412, 'invoice-lines': 2240 },
};

let admin: Admin;

beforeAll(async () => {
  admin = await startAdmin(
    entities,
    { entities, authorize: () => true },
    { dataSource: { synchronize: false } },
  );
  await loadChinook(admin.dataSource);
});

const send = (method: string, path: string, body?: unknown) =>
  admin.client.json(method, `/admin/api/${path}`, body);
const get = async (path: string) => (await send('GET', path)).body;

describe.each(Object.entries(TOTALS))('%s', (path, total) => {
  /** A copy of the first row, and a change to it. */
  async function sample() {
    const { key, fields } = await get(`${path}/options`);
    const [{ id, ...row }] = (await get(`${path}?pageSize=1`)).items;
    if (key.length > 1) return { id, values: { ...row, playlistId: 2 }, change: {} };
    if (databaseKind === 'postgres') row[key[0]] = 90_000;
    else delete row[key[0]];
    const text = fields.find(({ type }: any) => type === 'text');
    return { id, values: row, change: text ? { [text.name]: 'Changed' } : { quantity: 9 } };
  }

  test('are listed, read, created, edited and deleted as REST', async () => {
    const { id, values, change } = await sample();
    expect((await get(path)).total).toBe(total);
    expect(await get(`${path}/full-graph/${id}`)).toMatchObject(await get(`${path}/${id}`));
    const created = await send('POST', path, values);
    expect(created.status).toBe(201);
    const at = `${path}/${created.body.id}`;
    expect(await get(at)).toMatchObject(values);
    expect(
      (await send('PUT', at, { ...(await get(`${path}/edit/${created.body.id}`)), ...change }))
        .status,
    ).toBe(204);
    expect(await get(at)).toMatchObject({ ...values, ...change });
    expect((await send('DELETE', at)).status).toBe(204);
    expect((await get(path)).total).toBe(total);
    expect((await send('GET', `${path}/export`)).text.split('\r\n')).toHaveLength(total + 2);
  });

  test('and as pages', async () => {
    const { client } = admin;
    const { id, values, change } = await sample();
    const typed = (given: object) =>
      Object.fromEntries(Object.entries(given).map(([name, value]) => [name, String(value ?? '')]));
    expect((await client.get(`/admin/${path}`)).$('tbody tr')).toHaveLength(Math.min(total, 25));
    const untouched = await client.get(`/admin/${path}/edit/${id}`);
    const before = await get(`${path}/full-graph/${id}`);
    expect((await client.submit(untouched)).status).toBe(303);
    expect(await get(`${path}/full-graph/${id}`)).toEqual(before);

    const details = (await client.submit(`/admin/${path}/new`, typed(values))).headers.get(
      'location',
    )!;
    const { $ } = await client.get(details);
    expect((await client.submit($('a.primary').attr('href')!, typed(change))).status).toBe(303);
    expect(await get(`${path}/${details.split('/').at(-1)}`)).toMatchObject({
      ...values,
      ...change,
    });
    expect((await client.submit($('a.danger').attr('href')!)).status).toBe(303);
    expect((await client.get(details)).status).toBe(404);
  });

  test("and a list's statements do not grow with its rows", async () => {
    const count = (size: number) =>
      admin.countOf(() => admin.client.get(`/admin/${path}?pageSize=${size}`));
    expect(await count(500)).toBe(await count(2));
  });
});

// Invoices 1 and 5 have 2 and 14 lines; playlists 18 and 1 have 1 and 3,290 tracks.
test.each([
  ['invoices/details/1', 'invoices/details/5'],
  ['invoices/details/1/lines', 'invoices/details/5/lines'],
  ['invoices/edit/1', 'invoices/edit/5'],
  ['invoices/delete/1', 'invoices/delete/5'],
  ['invoices/bulk/delete/1', 'invoices/bulk/delete/1,2,3,4,5'],
  ['playlists/details/18', 'playlists/details/1'],
  ['playlists/edit/18', 'playlists/edit/1'],
  ['playlists/delete/18', 'playlists/delete/1'],
  ['api/playlists/full-graph/18', 'api/playlists/full-graph/1'],
  ['api/invoices/bulk/edit/1', 'api/invoices/bulk/edit/1,2,3,4,5'],
])('%s takes as many statements as %s', async (...paths) => {
  const counts = [];
  for (const path of paths) {
    counts.push(
      await admin.countOf(async () =>
        expect((await admin.client.get(`/admin/${path}`)).status).toBe(200),
      ),
    );
  }
  expect(counts[1]).toBe(counts[0]);
  expect(counts[0]).toBeLessThanOrEqual(12);
});

test('an invoice takes its lines along, a playlist leaves its tracks, and a sold track stays', async () => {
  expect((await send('DELETE', 'invoices/5')).status).toBe(204);
  expect((await send('DELETE', 'playlists/1')).status).toBe(204);
  const totals = await Promise.all(
    ['invoice-lines', 'playlist-tracks', 'tracks'].map(async (path) => (await get(path)).total),
  );
  expect(totals).toEqual([2240 - 14, 8715 - 3290, 3503]);
  expect((await get('tracks/delete/2')).blocking).toMatchObject([
    { label: 'Invoice lines', count: 2 },
  ]);
  expect((await send('DELETE', 'tracks/2')).status).toBe(409);
  expect((await get('media-types/full-graph/1')).tracks).toHaveLength(3034);
});
