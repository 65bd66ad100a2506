import { Catch, ConflictException, ForbiddenException, StreamableFile } from '@nestjs/common';
import { APP_FILTER, HttpAdapterHost } from '@nestjs/core';
import { Command, Query } from '@nestjs/cqrs';
import { IsEmail, IsInt, IsOptional, IsString, Length } from 'class-validator';
import { Errors, Feature, Mediator, redirect, Validator, view } from 'nestjs-feature-folders';
import { markEntity } from '../../libs/common/index.js';
import { ADAPTERS, controller, handler, slice, startApp } from '../support/app.js';
import { Client, FORM, SCRIPT } from '../support/client.js';

class List extends Query<object> {
  @IsOptional() @IsString() search?: string;
}
class Details extends Query<object> {
  @IsInt() id: number;
}
class Load extends Details {}
class Edit extends Command<void> {
  @IsInt() id: number;
  @Length(1, 10) firstName: string;
  @IsEmail() email: string;
  @IsOptional() @IsString() password?: string;
}
class Create extends Command<{ id: number }> {
  @Length(1, 10) name: string = 'Draft';
}
class Archive extends Command<string> {
  @IsInt() id: number;
}
class Export extends Command<void> {
  @IsString() what: string;
}

class Person {
  id = 1;
}
markEntity(Person);

@Validator(Edit)
class EditValidator {
  validate({ email }: Edit, errors: Errors<Edit>) {
    if (email === 'taken@example.com') errors.add('email', 'Another user has this address.');
  }
}

@Feature({ command: Archive })
class ArchiveController {
  constructor(private readonly mediator: Mediator) {}

  async action({ id }: Archive) {
    await this.mediator.send(Archive, { id: id + 1 });
    return redirect(List, { search: 'a&b' }).flash('<b>Done</b> ✓');
  }
}

@Feature({ command: Export })
class ExportController {
  action({ what }: Export) {
    if (what === 'file') return new StreamableFile(Buffer.from('a,b'), { type: 'text/csv' });
    return what === 'view' ? view('thanks', { what }) : redirect(what);
  }
}

const find = ({ id }: Details) => {
  if (id === 403) throw new ForbiddenException('Not yours.');
  if (id === 500) throw new Error('password=hunter2');
  if (id === 7) return { owners: [new Person()] };
  return id === 404 ? null : { id, firstName: 'Ada', email: 'ada@example.com', heading: 'Stored' };
};

const files = {
  'users/index/a.ts': slice({ query: List }),
  'users/index/index.hbs': 'list {{{@flash}}}',
  'users/details/a.ts': slice({ query: Details }, find),
  'users/details/details.hbs': '{{firstName}}',
  'users/edit/a.ts': slice({ query: Load, command: Edit }, find, ({ firstName }) => {
    if (firstName === 'Stale') throw new ConflictException('Someone was faster.');
    if (firstName === 'Boom') throw new Error('password=hunter2');
  }),
  'users/edit/b.ts': [EditValidator],
  'users/edit/edit.hbs':
    '<h1>{{heading}}</h1>{{#form}}<input name="firstName" value="{{firstName}}">{{errors "firstName"}}{{field "email"}}{{field "password"}}{{/form}}',
  'users/create/a.ts': [
    controller({ command: Create, redirectTo: () => Details }),
    handler(Create, () => ({ id: 9 })),
  ],
  'users/create/create.hbs': '{{#form}}{{field "name"}}{{/form}}',
  'users/archive/a.ts': [ArchiveController, handler(Archive, ({ id }) => `<i>${id}</i>`)],
  'users/export/a.ts': [ExportController, handler(Export, () => undefined)],
  'users/export/thanks.hbs': 'thanks for the {{what}}',
  'shared/error.hbs':
    '<p id="error">{{status}} {{detail}}</p>{{#each errors}}<li>{{this}}</li>{{/each}}',
};

const VALID = { firstName: 'Grace', email: 'grace@example.com' };
const PROBLEM = expect.stringMatching(/^application\/problem\+json/);

describe.each(ADAPTERS)('outcomes on %s', (adapter) => {
  let client: Client;
  beforeAll(async () => ({ client } = await startApp(files, { adapter })));

  it('answers a command that is done', async () => {
    const plain = await client.submit('/users/edit/1', VALID);
    expect([plain.status, plain.headers.get('location')]).toEqual([303, '/users']);
    const script = await client.submit('/users/edit/1', VALID, SCRIPT);
    expect([script.status, script.body]).toEqual([200, { redirect: '/users' }]);
    const rest = await client.json('PUT', '/api/users/1', VALID);
    expect([rest.status, rest.text]).toEqual([204, '']);
  });

  it('shows a create form over the defaults, and goes to the new row', async () => {
    const page = await client.get('/users/create');
    expect(page.$('[name=name]').val()).toBe('Draft');
    expect((await client.submit(page)).headers.get('location')).toBe('/users/details/9');
    expect((await client.get('/api/users/new')).body).toEqual({ name: 'Draft' });
    const rest = await client.json('POST', '/api/users', {});
    expect([rest.status, rest.headers.get('location'), rest.body]).toEqual([
      201,
      '/api/users/9',
      { id: 9 },
    ]);
  });

  it("gives REST the mediator's result as JSON, though the action redirects", async () => {
    const { status, headers, body } = await client.send('POST', '/api/users/1/archive');
    expect([status, body]).toEqual([200, '<i>2</i>']);
    expect(headers.get('content-type')).toMatch(/^application\/json/);
    expect(headers.get('set-cookie')).toBeNull();
  });

  it('shows an invalid form again, with what was typed and each error', async () => {
    const typed = { firstName: '"><script>far too long', email: 'nope', password: 'secret' };
    const { status, $, text } = await client.submit('/users/edit/1', typed);
    expect(status).toBe(400);
    expect($('h1').text()).toBe('Stored');
    expect([$('[name=firstName]').val(), $('[name=email]').val()]).toEqual([
      typed.firstName,
      'nope',
    ]);
    expect($('[data-error-for=firstName]').text()).toBe(
      'First name must have at most 10 characters.',
    );
    expect($('[data-error-for=email]').text()).toBe('Email must be an email address.');
    expect($('[name=email]').attr('aria-invalid')).toBe('true');
    expect($('[data-error-summary] li')).toHaveLength(2);
    expect(text).not.toMatch(/secret|<script>far/);
  });

  it('answers an invalid command with a problem for the script and REST', async () => {
    const typed = { firstName: '', email: 'nope' };
    for (const answer of [
      await client.submit('/users/edit/1', typed, SCRIPT),
      await client.json('PUT', '/api/users/1', typed),
    ]) {
      expect([answer.status, answer.headers.get('content-type')]).toEqual([400, PROBLEM]);
      expect(answer.body).toEqual({
        type: 'about:blank',
        title: 'Bad Request',
        status: 400,
        detail: 'First name is required. Email must be an email address.',
        errors: {
          firstName: ['First name is required.'],
          email: ['Email must be an email address.'],
        },
      });
    }
  });

  it("shows a validator's error at its field", async () => {
    const { $ } = await client.submit('/users/edit/1', { email: 'taken@example.com' });
    expect($('[data-error-for=email]').text()).toBe('Another user has this address.');
  });

  it('answers an invalid query', async () => {
    const page = await client.get('/users/details/abc');
    expect([page.status, page.$('li').text()]).toEqual([400, 'ID must be a whole number.']);
    for (const answer of [
      await client.get('/users/details/abc', SCRIPT),
      await client.get('/api/users/abc'),
    ]) {
      expect([answer.status, answer.body.errors]).toEqual([
        400,
        { id: ['ID must be a whole number.'] },
      ]);
    }
  });

  it('answers a conflict', async () => {
    const stale = { ...VALID, firstName: 'Stale' };
    const { status, $ } = await client.submit('/users/edit/1', stale);
    expect([status, $('[name=firstName]').val(), $('[role=alert]').text()]).toEqual([
      409,
      'Stale',
      'Someone was faster.',
    ]);
    for (const answer of [
      await client.submit('/users/edit/1', stale, SCRIPT),
      await client.json('PUT', '/api/users/1', stale),
    ]) {
      expect(answer.body).toMatchObject({ status: 409, detail: 'Someone was faster.' });
    }
  });

  it.each([
    [404, 'There is nothing at this address.'],
    [403, 'Not yours.'],
    [500, 'Something went wrong on our side.'],
  ])('answers %d', async (status, detail) => {
    const page = await client.get(`/users/details/${status}`);
    expect([page.status, page.$('#error').text()]).toEqual([status, `${status} ${detail}`]);
    for (const answer of [
      await client.get(`/users/details/${status}`, SCRIPT),
      await client.get(`/api/users/${status}`),
    ]) {
      expect([answer.status, answer.headers.get('content-type'), answer.body.detail]).toEqual([
        status,
        PROBLEM,
        detail,
      ]);
    }
  });

  it('shows nothing internal when a command fails', async () => {
    const { status, text } = await client.submit('/users/edit/1', { firstName: 'Boom' });
    expect([status, text]).toEqual([500, expect.not.stringContaining('hunter2')]);
  });

  it('shows the error view for an unknown address only to a browser', async () => {
    expect((await client.get('/nowhere', { accept: 'text/html' })).$('#error').text()).toMatch(
      /^404/,
    );
    expect((await client.get('/nowhere')).body).toMatchObject({ statusCode: 404 });
  });

  it('shows a flash message once, as text', async () => {
    const { headers } = await client.post('/users/archive/1', '');
    expect(headers.get('location')).toBe('/users?search=a%26b');
    await client.get('/favicon.ico', { accept: 'text/html' });
    const page = await client.get('/users');
    expect([page.$('[role=status]').text(), page.$('b').length]).toEqual(['<b>Done</b> ✓', 0]);
    expect((await client.get('/users')).text).not.toContain('Done');
  });

  it('answers with a file, another view, or a path on this site alone', async () => {
    const file = await client.post('/users/export', 'what=file');
    expect([file.status, file.headers.get('content-type'), file.text]).toEqual([
      200,
      expect.stringMatching(/^text\/csv/),
      'a,b',
    ]);
    expect((await client.post('/users/export', 'what=view')).text).toContain('thanks for the view');
    expect((await client.post('/users/export', 'what=/users?a=é')).headers.get('location')).toBe(
      '/users?a=%C3%A9',
    );
    for (const address of [
      '//example.com',
      '/%5Cexample.com',
      'https://example.com',
      '/.//example.com',
    ]) {
      expect((await client.post('/users/export', `what=${address}`)).status).toBe(400);
    }
  });

  it('has no GET for a command with no view', async () => {
    expect((await client.get('/users/archive/1')).status).toBe(404);
  });

  describe('forgery', () => {
    const form = 'firstName=Grace&email=grace@example.com';

    it('sets an HttpOnly, Lax cookie, with __Host- on HTTPS', async () => {
      const cookieOf = async (headers = {}) =>
        (await new Client(client.url).get('/users/create', headers)).headers.get('set-cookie');
      expect(await cookieOf()).toMatch(/^csrf=[\w-]{43}; Path=\/; HttpOnly; SameSite=Lax$/);
      expect(await cookieOf({ 'x-forwarded-proto': 'https' })).toMatch(/^__Host-csrf=.*Secure/);
    });

    it("refuses a page's POST whose token does not match its cookie", async () => {
      const page = await client.get('/users/edit/1');
      expect((await client.submit(page, { _csrf: undefined })).status).toBe(403);
      expect((await client.submit(page, { _csrf: 'x'.repeat(43) })).status).toBe(403);
      expect((await client.submit(page, { _csrf: undefined, '_csrf[a]': '1' })).status).toBe(403);
      expect((await new Client(client.url).submit(page)).status).toBe(403);
      expect(
        (await new Client(client.url).send('POST', '/users/edit/1', `_csrf=&${form}`, FORM)).status,
      ).toBe(403);
      expect((await client.submit(page)).status).toBe(303);
    });

    it.each([
      [{ 'sec-fetch-site': 'cross-site' }, 403],
      [{ 'sec-fetch-site': 'same-site' }, 403],
      [{ origin: 'https://elsewhere.example' }, 403],
      [{ origin: 'null' }, 403],
      [{ 'sec-fetch-site': 'same-origin' }, 200],
      [{}, 200],
    ])('answers a POST with %j with %d', async (headers, status) => {
      expect((await client.send('POST', '/api/users/1/archive', undefined, headers)).status).toBe(
        status,
      );
      expect((await client.post('/users/edit/1', form, { ...SCRIPT, ...headers })).status).toBe(
        status,
      );
    });

    it('leaves a request that needs a preflight to CORS', async () => {
      expect(
        (await client.json('POST', '/api/users', {}, { 'sec-fetch-site': 'cross-site' })).status,
      ).toBe(201);
      expect((await client.post('/users/edit/1', form, { origin: client.url })).status).toBe(303);
    });
  });
});

it('makes the exceptions to forgery protection that the app names', async () => {
  const csrf = { trustedOrigins: ['https://partner.example'], exclude: ['users/archive'] };
  const { client } = await startApp(files, { csrf });
  const from = (origin: string) => ({ origin, 'sec-fetch-site': 'cross-site' });
  expect(
    (await client.send('POST', '/api/users', undefined, from('https://partner.example'))).status,
  ).toBe(201);
  expect(
    (await client.send('POST', '/api/users', undefined, from('https://other.example'))).status,
  ).toBe(403);
  expect(
    (await client.send('POST', '/users/archive/1', undefined, from('https://other.example')))
      .status,
  ).toBe(303);
});

it('shows the cause of a failure in development, and never sends an entity', async () => {
  const { client } = await startApp(files, { development: true });
  expect((await client.get('/users/details/500')).text).toContain('hunter2');
  expect((await client.get('/api/users/7')).body).toMatchObject({
    status: 500,
    detail: expect.stringMatching(/entity Person as JSON. Project it/),
  });
});

it("lets the app's filter go first, except for a form's errors", async () => {
  @Catch()
  class Teapot {
    constructor(private readonly host: HttpAdapterHost) {}
    catch(_error: unknown, context: any) {
      this.host.httpAdapter.reply(context.switchToHttp().getResponse(), 'mine', 418);
    }
  }
  const { client } = await startApp(files, {
    module: { providers: [{ provide: APP_FILTER, useClass: Teapot }] },
  });
  expect((await client.get('/users/details/404')).status).toBe(418);
  expect((await client.json('PUT', '/api/users/1', {})).status).toBe(418);
  expect((await client.submit('/users/edit/1', { email: '' })).$('form')).toHaveLength(1);
  expect((await client.submit('/users/edit/1', { email: '' }, SCRIPT)).body.errors).toHaveProperty(
    'email',
  );
});
