import { Client } from '../support/client.js';
import { startSample } from '../support/sample.js';

test('the admin is for administrators alone, and has all entities', async () => {
  const { url, client: stranger } = await startSample();
  const [administrator, other] = [new Client(url), new Client(url)];
  await administrator.json('POST', '/api/account/sign-in', { userId: 1 });
  await other.json('POST', '/api/account/sign-in', { userId: 2 });
  const names = [
    'users',
    'approval-lists',
    'approval-groups',
    'purchase-orders',
    'order-groups',
    'approvals',
    'dead-letters',
  ];
  for (const path of [
    '/admin',
    ...names.flatMap((name) => [`/admin/${name}`, `/admin/api/${name}`]),
  ]) {
    const answers = await Promise.all([administrator, other, stranger].map((one) => one.get(path)));
    expect([path, ...answers.map(({ status }) => status)]).toEqual([path, 200, 403, 403]);
  }
  expect((await administrator.get('/')).$('nav a[href="/admin"]')).toHaveLength(1);
  expect((await other.get('/')).$('nav a[href="/admin"]')).toHaveLength(0);

  const changes = { 'groups[0].name': 'Anyone', 'groups[0].approverIds': ['3', '4'] };
  expect((await administrator.submit('/admin/approval-lists/edit/1', changes)).status).toBe(303);
  const { groups } = (await stranger.get('/api/approval-lists/edit/1')).body;
  expect(groups[0]).toMatchObject({ name: 'Anyone', approverIds: [3, 4] });
  const refused = await administrator.json('PATCH', '/admin/api/users/2', {
    role: 'king',
    email: 'x',
  });
  expect(Object.keys(refused.body.errors).sort()).toEqual(['email', 'role']);
});
