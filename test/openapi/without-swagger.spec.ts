import { jest } from '@jest/globals';
import { Query } from '@nestjs/cqrs';

jest.unstable_mockModule('@nestjs/swagger', () => {
  throw new Error('Swagger is not installed.');
});
const { slice, startApp } = await import('../support/app.js');

test('an app starts without Swagger, and describes nothing until it is asked', async () => {
  let made = 0;
  class Pong {
    count = ++made;
  }
  class Ping extends Query<object> {}
  const { client } = await startApp({
    'ping/ping.ts': slice({ query: Ping, result: Pong, page: false }, () => ({ count: 0 })),
  });

  expect((await client.get('/api/ping')).body).toEqual({ count: 0 });
  expect(made).toBe(0);
  await expect(import('@nestjs/swagger')).rejects.toThrow('not installed');
});
