import { Command, Query } from '@nestjs/cqrs';
import fc from 'fast-check';
import { slice, startApp } from '../support/app.js';
import { type Client, FORM, SCRIPT } from '../support/client.js';
import { Everything, EVERY_FIELD, validEverything } from '../support/everything.js';

const seed = 20_240_301;

class Load extends Query<Everything> {}

let client: Client;
let stored: Everything;
let saved: Command<void> | undefined;

beforeAll(async () => {
  const files = {
    'a/edit/a.ts': slice(
      { query: Load, command: Everything },
      () => stored,
      (command) => void (saved = command),
    ),
    'a/edit/edit.hbs': EVERY_FIELD,
  };
  ({ client } = await startApp(files, { timeZone: 'America/New_York' }));
  [stored] = fc.sample(validEverything, { seed, numRuns: 1 });
});

it('keeps any valid message through render, submit and bind', async () => {
  const property = fc.asyncProperty(validEverything, async (message) => {
    [stored, saved] = [message, undefined];
    const { status, text } = await client.submit('/a/edit', {}, SCRIPT);
    expect([status, text]).toEqual([200, expect.anything()]);
    expect(saved).toEqual(message);
  });
  await fc.assert(property, { seed, numRuns: 100 });
});

it('keeps it through a form that is shown again, too', async () => {
  const property = fc.asyncProperty(validEverything, async (message) => {
    [stored, saved] = [message, undefined];
    const again = await client.submit('/a/edit', { count: 'x' });
    expect(again.status).toBe(400);
    await client.submit(again, { count: String(message.count) });
    expect(saved).toEqual(message);
  });
  await fc.assert(property, { seed, numRuns: 40 });
});

it('keeps it through GET and PUT, and through an empty PATCH', async () => {
  const property = fc.asyncProperty(validEverything, async (message) => {
    stored = message;
    for (const [method, body] of [
      ['PUT', (await client.get('/api/a/edit')).body],
      ['PATCH', {}],
    ]) {
      saved = undefined;
      await client.json(method, '/api/a', body);
      expect(saved).toEqual(message);
    }
  });
  await fc.assert(property, { seed, numRuns: 100 });
});

const NAMES = [
  ...Object.keys(new Everything()),
  'street',
  'on',
  'parts',
  '_was',
  '_rows',
  '_fresh',
  '__proto__',
  'constructor',
  'toString',
  'length',
];
const name = fc.constantFrom(...NAMES);
const oddText = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 8 }),
  fc.constantFrom(
    '',
    ' ',
    '0',
    '-1',
    '1e400',
    '1e-7',
    'NaN',
    'null',
    'true',
    '[]',
    '{"a":{"toString":1}}',
    '2024-02-30',
    '9999-12-31T23:59',
    '0001-01-01T00:00+23:59',
    '9'.repeat(400),
    'add:rows',
    'up:rows[0]',
    'remove:rows[0].parts[1]',
    'add:rows[3].parts',
    'down:tags[0]',
  ),
);

it('answers no form or query string with a 500', async () => {
  const step = fc.oneof(
    name.map((each) => `.${each}`),
    fc.constantFrom('[0]', '[1]', '[]', '[-1]', '[70]', '[a]', '[', ']', '.'),
  );
  const path = fc
    .tuple(name, fc.array(step, { maxLength: 3 }))
    .map(([first, rest]) => first + rest.join(''));
  const property = fc.asyncProperty(
    fc.array(fc.tuple(path, oddText), { maxLength: 12 }),
    async (pairs) => {
      const form = String(new URLSearchParams(pairs));
      const answers = await Promise.all([
        client.post('/a/edit', form),
        client.send('PUT', `/api/a?${form}`),
        client.send('PATCH', '/api/a', form, FORM),
      ]);
      for (const { status } of answers) expect(status).toBeLessThan(500);
    },
  );
  await fc.assert(property, { seed, numRuns: 250 });
});

it('answers no JSON and no bytes with a 500', async () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      oddText,
      fc.jsonValue({ maxDepth: 1 }),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(name, tie('value'), { maxKeys: 4 }),
    ),
  }));
  const type = fc.constantFrom(
    'application/json',
    'application/x+json',
    FORM['content-type'],
    'multipart/form-data; boundary=a',
    'a;=;;"',
    '',
  );
  const property = fc.asyncProperty(
    fc.dictionary(name, value),
    fc.uint8Array(),
    type,
    async (body, bytes, contentType) => {
      const answers = await Promise.all([
        client.json('PUT', '/api/a', body),
        client.json('PATCH', '/api/a', body),
        client.json('POST', '/a/edit', body, { 'x-csrf-token': client.cookies.get('csrf')! }),
        client.send('PUT', '/api/a', bytes, { 'content-type': contentType }),
      ]);
      for (const { status } of answers) expect(status).toBeLessThan(500);
    },
  );
  await client.get('/a/edit');
  await fc.assert(property, { seed, numRuns: 250 });
});
