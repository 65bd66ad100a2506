import { jest } from '@jest/globals';
import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate } from 'node:timers/promises';
import { AsyncValue } from './async-value.js';

const [first, second] = [new AsyncValue<string>(), new AsyncValue<string>()];
const later = () => setImmediate().then(() => [first.get(), second.get()]);

afterEach(() => jest.restoreAllMocks());

it('keeps values apart, in work that interleaves', async () => {
  const seen = await Promise.all([
    first.run('a', later),
    second.run('b', later),
    first.run('c', () => second.run('d', later)),
    later(),
  ]);
  expect(seen).toEqual([
    ['a', undefined],
    [undefined, 'b'],
    ['c', 'd'],
    [undefined, undefined],
  ]);
});

it('hides one value from inner work alone', async () => {
  const work = () => Promise.all([first.run(undefined, later), later()]);
  expect(await first.run('a', () => second.run('b', work))).toEqual([
    [undefined, 'b'],
    ['a', 'b'],
  ]);
});

it('uses one storage for any number of values', () => {
  const run = jest.spyOn(AsyncLocalStorage.prototype, 'run');
  for (let count = 0; count < 100; count++) new AsyncValue().run(count, () => undefined);
  expect([run.mock.calls.length, new Set(run.mock.contexts).size]).toEqual([100, 1]);
});
