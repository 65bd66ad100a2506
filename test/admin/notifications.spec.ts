import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { AfterCommit, entityInserted, EventsModule } from 'nestjs-feature-folders/events';
import { Db } from 'nestjs-feature-folders/typeorm';
import { ADAPTERS } from '../support/app.js';
import { eventually } from '../support/eventually.js';
import { A, type Admin, Item, seed, SHOP, shopOptions, startAdmin, Tag } from './shop.js';
import { listen } from './sockets.js';

const CHANGED = { type: 'changed', entity: 'items' };

describe.each(ADAPTERS)('on %s', (adapter) => {
  let admin: Admin;
  let url: string;
  let id: Awaited<ReturnType<typeof seed>>;
  const revoked = new Set<unknown>();

  beforeAll(async () => {
    const authorize = (request: any, ...rest: any[]) =>
      !revoked.has((request.raw ?? request).user) &&
      (shopOptions.authorize as any)(request, ...rest);
    const signIn = (request: any, _response: unknown, next: () => void) => {
      request.user = request.headers.cookie;
      next();
    };
    admin = await startAdmin(
      SHOP,
      { ...shopOptions, authorize },
      { adapter, setUp: (app) => app.use(signIn) },
    );
    url = `${admin.url}/admin/api/items/notifications`;
    id = await seed(admin);
  });

  test('the handshake needs the scope and a trusted origin', async () => {
    expect((await listen(url, { 'x-scopes': 'read' })).status).toBe(403);
    expect((await listen(url, { origin: 'https://example.com' })).status).toBe(403);
    expect((await listen(url, { origin: admin.url, 'x-scopes': 'notifications' })).status).toBe(
      101,
    );
    expect((await admin.client.get('/admin/api/items/notifications')).status).toBe(426);
  });

  test('it hears of a commit, and of no rollback or row that it may not see', async () => {
    const [all, own] = [await listen(url), await listen(url, A)];
    const db = admin.app.get(Db);
    const failed = db.transaction(async () => {
      (await db.load(Item, id.item)).name = 'Undone';
      await db.flush();
      await setTimeout(150);
      throw new Error('No');
    });
    await expect(failed).rejects.toThrow('No');
    await setTimeout(100);
    expect(all.heard).toEqual([]);
    await admin.dataSource.manager.update(Item, id.theirs, { composer: 'x' });
    await eventually(async () => expect(all.heard).toEqual([CHANGED]));
    await admin.client.json('PATCH', `/admin/api/items/${id.item}`, { name: 'Done' });
    await eventually(async () =>
      expect([all.heard, own.heard]).toEqual([[CHANGED, CHANGED], [CHANGED]]),
    );
  });

  test("the app's middleware sees the handshake, and a right that is taken away closes it", async () => {
    const { socket, heard } = await listen(url, { cookie: 'kim' });
    revoked.add('kim');
    expect((await listen(url, { cookie: 'kim' })).status).toBe(403);
    const closed = once(socket, 'close');
    await admin.client.json('PATCH', `/admin/api/items/${id.item}`, { name: 'Later' });
    expect([(await closed)[0], heard]).toEqual([1008, []]);
  });

  test('a request that offers another upgrade is served as usual', async () => {
    const headers = {
      ...A,
      connection: 'Upgrade',
      upgrade: 'h2c',
      'content-type': 'application/json',
    };
    const sent = request(`${admin.url}/admin/api/items`, { method: 'POST', headers, agent: false });
    const [response] = await once(sent.end('{"name":"Java"}'), 'response');
    expect([response.statusCode, await text(response)]).toEqual([
      201,
      expect.stringContaining('"id"'),
    ]);
  });
});

test('dead letters are listed with no payload, and retried', async () => {
  const handled: string[] = [];
  let isBroken = true;
  @AfterCommit(entityInserted(Tag))
  class Announce {
    handle({ entity }: any) {
      if (isBroken) throw new Error('<b>Down</b>');
      handled.push(entity.name);
    }
  }
  const { client } = await startAdmin(SHOP, shopOptions, {
    imports: [EventsModule.forRoot({ attempts: 1 })],
    files: { 'tags/announce.ts': [Announce] },
  });
  const letters = async () => (await client.get('/admin/api/dead-letters')).body.items;
  await client.json(
    'POST',
    '/admin/api/tags/bulk',
    ['Secret', 'Other'].map((name) => ({ name, tenant: 'a' })),
  );
  await eventually(async () => expect(await letters()).toHaveLength(2));
  const page = await client.get('/admin/dead-letters');
  expect(page.$('td.long').first().text()).toContain('<b>Down</b>');
  expect(page.text + JSON.stringify(await letters())).not.toContain('Secret');
  expect((await client.get('/admin/dead-letters', { 'x-scopes': 'read,update' })).status).toBe(403);
  isBroken = false;
  expect((await client.submit(page)).status).toBe(303);
  await eventually(async () => expect(handled).toHaveLength(1));
  expect((await client.submit(page)).status).toBe(404);
  expect(
    (await client.json('DELETE', `/admin/api/dead-letters/${(await letters())[0].id}`, {})).status,
  ).toBe(204);
  expect(await letters()).toEqual([]);
});
