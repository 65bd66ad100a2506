// The default limits, on a server whose heap is capped at 256 MB.
import { once } from 'node:events';
import { connect } from 'node:net';
import { gzipSync } from 'node:zlib';
import { FORM } from '../support/client.js';
import { compile, type Instance, start } from './child-app.js';

const JSON_TYPE = { 'content-type': 'application/json' };
const MULTIPART = { 'content-type': 'multipart/form-data; boundary=b' };
const API = '/api/sheets';
const PAGE = '/sheets/edit';

const times = (count: number, item: (index: number) => string, separator = '&') =>
  Array.from({ length: count }, (_, index) => item(index)).join(separator);
const list = (count: number, item: string) => `[${times(count, () => item, ',')}]`;
const part = (disposition: string, content = '') =>
  `--b\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n${content}\r\n`;

let main: string;
let app: Instance;

beforeAll(async () => {
  app = await start((main = compile('shop')));
});
// One body that is too much must not fail the tests after it.
beforeEach(async () => {
  if (app.child.exitCode !== null || app.child.signalCode) app = await start(main);
});
afterEach(() => expect(app.output()).toBe(''));

/** Four at once, as the server must also hold what it is still answering. */
async function sendAll(path: string, body: string | Buffer<ArrayBuffer>, headers: object) {
  const send = () =>
    path === PAGE
      ? app.client.post(path, body as string)
      : app.client.send('POST', path, body, { ...headers });
  const answers = await Promise.all([send(), send(), send(), send()]);
  expect(new Set(answers.map(({ status }) => status)).size).toBe(1);
  return answers[0];
}

type Case = [name: string, body: () => string, status: number, says: string];

test.each<Case>([
  ['30 MB', () => `{"a":"${'x'.repeat(30e6)}"}`, 413, '2000000 bytes'],
  ['brackets alone', () => '['.repeat(1_999_999), 400, '32 levels'],
  ['empty objects', () => `{"free":{"a":${list(600_000, '{}')}}}`, 400, '100000 values'],
  ['a long list', () => `{"rows":${list(10_001, '{}')}}`, 400, '10000 entries'],
  [
    'lists of empty rows',
    () => `{"parts":${list(9, `{"rows":${list(9999, '{}')}}`)}}`,
    400,
    '100000 values',
  ],
  [
    'an error in each field',
    () => `{"rows":${list(9000, '{}')}}`,
    400,
    'first 1000 of 81000 errors',
  ],
  [
    'errors below a long key',
    () => `{"named":{"${'k'.repeat(1e6)}":{"rows":${list(5000, '{}')}}}}`,
    400,
    '100000 values',
  ],
  ['keys that are numbers', () => `{"free":{"a":${list(49_000, '{"1000":1}')}}}`, 200, '{}'],
])('JSON with %s', async (_name, body, status, says) => {
  const answer = await sendAll(API, body(), JSON_TYPE);
  expect([answer.status, answer.text]).toEqual([status, expect.stringContaining(says)]);
});

test.each<Case>([
  ['too many fields', () => 'a&'.repeat(999_000), 400, '25000 fields'],
  ['deep names', () => times(24_000, (i) => `x${i}${'.a'.repeat(31)}=`), 400, '25000 fields'],
  ['far indexes', () => times(24_000, (i) => `x${i}[1000][1000]=`), 200, '"rows":0'],
  ['one long name', () => '['.repeat(1_999_000), 400, '2000 characters'],
  ['open brackets', () => times(990, (i) => `x${i}${'['.repeat(1990)}`), 200, '"rows":0'],
  ['escapes alone', () => `parts[0].name=${'%41'.repeat(660_000)}`, 200, '"rows":0'],
  ['a long number', () => `count=${'1,'.repeat(990_000)}`, 400, 'whole number'],
  ['a far row', () => 'rows[4294967294].a=1', 400, '10000 entries'],
  ['objects in objects', () => `parts[0]${'.inner'.repeat(28)}.name=%22`, 200, '"rows":0'],
  [
    'errors beside optional objects',
    () => times(9000, (i) => `parts[${i}].size=x&parts[${i}].inner.name=`),
    400,
    'first 1000 of 9000',
  ],
  ['JSON in a field', () => `free=${list(600_000, '{}')}`, 400, '100000 values'],
  [
    'JSON in a mark',
    () => `_was.parts=${list(9, `{"rows":${list(9999, '{}')}}`)}`,
    400,
    '100000 values',
  ],
])('a form with %s', async (_name, body, status, says) => {
  const answer = await sendAll(API, body(), FORM);
  expect([answer.status, answer.text]).toEqual([status, expect.stringContaining(says)]);
});

test.each<Case>([
  [
    'the most rows, all wrong',
    () => times(2000, (i) => `rows[${i}].a=`),
    400,
    'name="rows[1999].i"',
  ],
  ['more rows', () => times(9000, (i) => `rows[${i}].a=`), 400, '2000 rows'],
  [
    'rows that are never bound',
    () => `rows[x]=&${times(24_000, (i) => `rows[${i}]=`)}`,
    400,
    '2000 rows',
  ],
  [
    'more rows and a button',
    () => `_rows=add:rows&${times(24_000, () => 'rows=a')}`,
    400,
    '2000 rows',
  ],
  ['a long button', () => `_rows=add:${'['.repeat(1_900_000)}`, 400, '2000 characters'],
])('a page with %s', async (_name, body, status, says) => {
  const { status: given, text } = await sendAll(PAGE, body(), FORM);
  expect([given, text.includes(says)]).toEqual([status, true]);
});

test.each<Case>([
  [
    'a file of 26 MB',
    () => part('name="files"; filename="a"', 'x'.repeat(26e6)),
    413,
    '25000000 bytes',
  ],
  ['a file of 24 MB', () => part('name="files"; filename="a"', 'x'.repeat(24e6)), 200, '24000000'],
  ['too many parts', () => part('name="files"; filename="a"').repeat(25_001), 400, '25000 fields'],
  [
    'long file names',
    () => part(`name="files"; filename="${'n'.repeat(8000)}"`).repeat(300),
    413,
    '2000000 bytes',
  ],
  ['no parts at all', () => 'x'.repeat(40e6), 413, '27000000 bytes'],
])('an upload with %s', async (_name, body, status, says) => {
  const answer = await sendAll(API, `${body()}--b--\r\n`, MULTIPART);
  expect([answer.status, answer.text]).toEqual([status, expect.stringContaining(says)]);
});

test('a compressed body is held to the limit as it expands', async () => {
  const body = Buffer.concat(Array(500).fill(gzipSync(Buffer.alloc(1e6, ' '))));
  const answer = await sendAll(API, body, { ...JSON_TYPE, 'content-encoding': 'gzip' });
  expect(answer.body).toMatchObject({ status: 413, detail: expect.stringContaining('2000000') });
});

test('a body that comes one byte at a time costs no more than its bytes', async () => {
  const socket = connect(Number(new URL(app.url).port), '127.0.0.1');
  socket.write(`POST ${API} HTTP/1.1\r\nHost: a\r\nContent-Type: application/json\r\n`);
  socket.write(`Transfer-Encoding: chunked\r\n\r\n${'1\r\n \r\n'.repeat(2_000_001)}0\r\n\r\n`);
  const [answer] = await once(socket, 'data');
  socket.destroy();
  expect(String(answer)).toMatch(/^HTTP\/1.1 413/);
});

test('500 rows go through, though they are more than Express takes by default', async () => {
  const row = {
    a: 'a'.repeat(20),
    b: 'b'.repeat(20),
    c: `${'c'.repeat(60)}@example.com`,
    d: 1,
    e: 2,
  };
  const rows = Array(500).fill({ ...row, f: 0.5, g: new Date(0), h: true, i: 'x', j: ['y', 'z'] });
  expect(JSON.stringify(rows).length).toBeGreaterThan(102_400);
  expect((await app.client.json('POST', API, { rows })).body).toEqual({ rows: 500 });
});

test.each(['toPage', 'toUncountedPage', 'toCursorPage'])('%s reads at most 1,000', async (by) => {
  const get = (size: number) => app.client.get(`/api/orders?by=${by}&pageSize=${size}`);
  expect((await get(1000)).body).toMatchObject({ pageSize: 1000 });
  expect((await get(1001)).body).toMatchObject({
    status: 400,
    errors: { pageSize: ['Page size must be at most 1000.'] },
  });
});
