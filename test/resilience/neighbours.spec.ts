import { load } from 'cheerio';
import { Client, FORM, SCRIPT } from '../support/client.js';
import { compile, type Instance, start } from './child-app.js';
import { HOST, startProxy } from './proxy.js';

const SIGN_IN = '/account/sign-in';
const RIGHT = { username: 'ada', password: 'right' };

let app: Instance;
let visitors = 0;

beforeAll(async () => {
  app = await start(compile('site'), { NODE_ENV: 'test' });
});
afterEach(() => expect(app.output()).toBe(''));

/** With an address of its own, so that each has its own count. */
function visitor() {
  const client = new Client(app.url);
  const send = client.send.bind(client);
  const address = { 'x-forwarded-for': `192.0.2.${++visitors}` };
  client.send = (method, path, body, headers) =>
    send(method, path, body, { ...address, ...headers });
  return client;
}

const userOf = async (client: Client) => (await client.get('/')).$('#user').text();

describe('@nestjs/passport with a session', () => {
  test('signs in, reaches pages, REST and handlers, and signs out', async () => {
    const client = visitor();
    expect((await client.get('/notes/create')).status).toBe(401);
    expect((await client.json('POST', '/api/notes', { text: 'a' })).status).toBe(401);

    expect((await client.submit(SIGN_IN, RIGHT)).status).toBe(303);
    const { $ } = await client.get('/');
    expect([$('#user').text(), $('[role=status]').text()]).toEqual(['ada', 'Welcome.']);
    expect((await client.submit('/notes/create', { text: 'a' })).status).toBe(303);
    expect((await client.json('POST', '/api/notes', { text: 'a' })).body.author).toBe('ada');
    expect(await userOf(visitor())).toBe('');

    await client.post('/account/sign-out', '');
    expect((await client.get('/notes/create')).status).toBe(401);
  });

  test('takes the name and the password as JSON too', async () => {
    const client = visitor();
    expect((await client.json('POST', `/api${SIGN_IN}`, RIGHT)).status).toBe(204);
    expect(await userOf(client)).toBe('ada');
  });

  test('shows the form again for a wrong password, without the password', async () => {
    const client = visitor();
    const { status, text, $ } = await client.submit(SIGN_IN, { ...RIGHT, password: 'guess' });
    expect([status, $('[name=username]').val()]).toEqual([400, 'ada']);
    expect(text).toContain('Wrong name or password.');
    expect(text).not.toContain('guess');
    expect(await userOf(client)).toBe('');
  });

  test('begins no session for a form with no token, or for a link', async () => {
    const client = visitor();
    const fields = String(new URLSearchParams(RIGHT));
    expect((await client.send('POST', SIGN_IN, fields, FORM)).status).toBe(403);
    expect((await client.get(`${SIGN_IN}?${fields}`)).status).toBe(200);
    expect(await userOf(client)).toBe('');
  });
});

test('@nestjs/throttler counts a page and its REST route together, for each client', async () => {
  const client = visitor();
  const wrong = 'username=ada&password=guess';
  const rest = () => client.send('POST', `/api${SIGN_IN}`, wrong, FORM);
  for (let n = 0; n < 5; n++) {
    expect((await (n % 2 ? rest() : client.post(SIGN_IN, wrong))).status).toBe(400);
  }
  const page = await client.post(SIGN_IN, wrong);
  expect([page.status, page.$('h1').text()]).toEqual([429, '429 Too Many Requests']);
  for (const { body, headers } of [await rest(), await client.post(SIGN_IN, wrong, SCRIPT)]) {
    expect(body).toMatchObject({ status: 429, title: 'Too Many Requests' });
    expect(Number(headers.get('retry-after'))).toBeGreaterThan(0);
  }
  expect((await client.get(SIGN_IN)).status).toBe(200);
  expect((await visitor().post(SIGN_IN, wrong)).status).toBe(400);
});

test('@nestjs/config reaches the options and the slices', async () => {
  const client = visitor();
  expect((await client.get('/')).$('h1').text()).toBe('Notes');
  const { body } = await client.post(SIGN_IN, `username=${'a'.repeat(5000)}`, SCRIPT);
  expect(body).toMatchObject({ status: 413, detail: expect.stringContaining('5000 bytes') });
});

test("helmet's headers are on pages, problems and assets", async () => {
  const client = visitor();
  const script = (await client.get(SIGN_IN)).$('script').attr('src')!;
  for (const path of ['/', '/api/notes/new', script]) {
    const { headers } = await client.get(path);
    expect(headers.get('content-security-policy')).toContain("script-src 'self'");
  }
});

test('a form that hides its origin is refused with the cause', async () => {
  const { body } = await visitor().post(SIGN_IN, '', { ...SCRIPT, origin: 'null' });
  expect(body).toMatchObject({ status: 403, detail: expect.stringContaining('Referrer-Policy') });
});

test.each([
  ['keeps', true],
  ['changes', false],
])('a proxy that ends TLS and %s the Host', async (_name, keepsHost) => {
  const send = await startProxy(app.url, keepsHost);
  const cookiesOf = (lines: string[]) => lines.map((line) => line.split(';')[0]).join('; ');
  const page = await send('GET', SIGN_IN);
  const $ = load(page.text);
  expect(page.headers['set-cookie']).toEqual([expect.stringMatching(/^__Host-csrf=.*; Secure/)]);
  expect($('form').attr('action')).toBe(SIGN_IN);

  const form = String(new URLSearchParams({ ...RIGHT, _csrf: String($('[name=_csrf]').val()) }));
  const post = (origin: string) =>
    send(
      'POST',
      SIGN_IN,
      { ...FORM, origin, cookie: cookiesOf(page.headers['set-cookie']!) },
      form,
    );
  expect((await post('https://other.example.test')).status).toBe(403);
  const { status, headers } = await post(`https://${HOST}`);
  expect([status, headers.location]).toEqual([303, '/']);
  expect(headers['set-cookie']).toEqual([
    expect.stringMatching(/^__Host-flash=.*; Secure/),
    expect.stringMatching(/^connect\.sid=.*; Secure/),
  ]);

  const cookie = cookiesOf(headers['set-cookie']!);
  const home = load((await send('GET', '/', { cookie })).text);
  const shown = ['#user', '#tenant', '[role=status]'].map((part) => home(part).text());
  expect(shown).toEqual(['ada', 'acme', 'Welcome.']);
  const json = { cookie, 'content-type': 'application/json' };
  const created = await send('POST', '/api/notes', json, '{"text":"a"}');
  expect([created.status, created.headers.location]).toEqual([201, '/api/notes/1']);
});
