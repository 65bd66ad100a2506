import { randomUUID } from 'node:crypto';
import { A, SHOP, shopOptions, startAdmin } from '../admin/shop.js';
import { listen } from '../admin/sockets.js';
import { eventually } from '../support/eventually.js';

test('a commit on one instance is heard on another, and once on its own', async () => {
  const prefix = `admin-${randomUUID()}`;
  const options = {
    ...shopOptions,
    prefix,
    redis: process.env.REDIS_URL ?? 'redis://127.0.0.1:6379',
  };
  const [first, second] = [await startAdmin(SHOP, options), await startAdmin(SHOP, options)];
  const [near, far] = await Promise.all(
    [first, second].map(({ url }) => listen(`${url}/${prefix}/api/tags/notifications`)),
  );
  const other = await listen(`${second.url}/${prefix}/api/categories/notifications`);
  await first.client.json('POST', `/${prefix}/api/tags`, { name: 'Blue', tenant: 'a' }, A);
  const changed = [{ type: 'changed', entity: 'tags' }];
  await eventually(async () => expect(far.heard).toEqual(changed));
  await second.client.json('POST', `/${prefix}/api/categories`, { name: 'Late' }, A);
  await eventually(async () => expect(other.heard).toHaveLength(1));
  expect([near.heard, far.heard]).toEqual([changed, changed]);
});
