import { execFile } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import openapiTS, { astToString } from 'openapi-typescript';
import ts from 'typescript';
import { createApiDocument, serveApiDocs } from '../../src/api-docs.js';
import { tempFolder } from '../support/app.js';
import { Client } from '../support/client.js';
import { startSample } from '../support/sample.js';
import { Contract, documentOf, expectValid, operationsOf } from './contract.js';

let sample: Awaited<ReturnType<typeof startSample>>;
let client: Client;
let early: unknown;
let document: any;

beforeAll(async () => {
  process.env.MAIL_DIR = tempFolder();
  sample = await startSample({
    setUp(app) {
      early = JSON.parse(JSON.stringify(createApiDocument(app)));
      serveApiDocs(app);
    },
  });
  ({ client } = sample);
  document = (await client.get('/api/docs-json')).body;
});

describe("the sample's document", () => {
  it('passes a public validator, as OpenAPI 3.0 and 3.1', async () => {
    await expectValid(document);
    await expectValid(documentOf(sample.app, '3.1.0'));
  });

  it('is the same before and after init()', () => {
    expect(early).toEqual(document);
  });

  it('is shown by Swagger UI', async () => {
    expect((await client.get('/api/docs')).$('#swagger-ui')).toHaveLength(1);
    expect((await client.get('/api/docs/swagger-ui-init.js')).text).toContain('users_edit_put');
  });

  it('has the REST routes, and no page', () => {
    const operations = operationsOf(document);
    expect(operations.filter(({ path }) => !/\/api\//.test(path))).toEqual([]);
    const users = operations.filter(({ path }) => path.startsWith('/api/users'));
    expect(
      users.map(({ route, operationId, tags }) => `${route} ${operationId} ${tags}`).sort(),
    ).toEqual([
      'DELETE /api/users/{id} users_delete_delete users',
      'GET /api/users users_index_get users',
      'GET /api/users/delete/{id} users_delete_get users',
      'GET /api/users/edit/{id} users_edit_get users',
      'GET /api/users/new users_create_get users',
      'GET /api/users/{id} users_details_get users',
      'PATCH /api/users/{id} users_edit_patch users',
      'POST /api/users users_create_post users',
      'PUT /api/users/{id} users_edit_put users',
    ]);
  });

  it('takes limits and defaults from rules, and result types from columns', () => {
    const { CreateUserCommand, UserDetails } = (early as any).components.schemas;
    expect(CreateUserCommand).toMatchObject({
      required: ['lastName', 'firstName', 'email'],
      properties: {
        lastName: { type: 'string', minLength: 1, maxLength: 50 },
        email: { format: 'email' },
        role: { enum: ['requester', 'approver', 'administrator'], default: 'requester' },
        approvalLimit: { type: 'number', minimum: 0, nullable: true },
      },
    });
    expect(UserDetails.required).toEqual(Object.keys(UserDetails.properties));
    const { id, active, hiredOn, fullName, managerName, approvalLists } = UserDetails.properties;
    expect({ id, active, hiredOn, fullName, managerName, approvalLists }).toEqual({
      id: { type: 'integer' },
      active: { type: 'boolean' },
      hiredOn: { type: 'string', format: 'date', nullable: true },
      fullName: { type: 'string' },
      managerName: { type: 'string', nullable: true },
      approvalLists: { type: 'array', items: { $ref: '#/components/schemas/OwnedList' } },
    });
  });
});

describe("the sample's answers", () => {
  const user = { lastName: 'Vale', firstName: 'Ivo', email: 'ivo.vale@example.com' };
  const list = { name: 'New', ownerId: 1, groups: [{ name: 'First', approverIds: [1, 2] }] };

  it.each([
    ['users', user, 8],
    ['approval-lists', list, 3],
  ])('fit the document on each route of %s', async (resource, fields, seeded) => {
    const contract = new Contract(document);
    const base = `/api/${resource}`;
    const call = async (verb: string, path: string, id: unknown, status: number, body?: object) => {
      const answer = await client.json(verb, base + path.replace('{id}', String(id)), body);
      contract.expect(`${verb} ${base}${path.split('?')[0]}`, answer, status);
      return answer;
    };
    await call('GET', '/new', '', 200);
    const { id } = (await call('POST', '', '', 201, fields)).body;
    await call('GET', '?pageSize=100', '', 200);
    for (const each of [...Array.from({ length: seeded }, (_, index) => index + 1), id]) {
      for (const path of ['/{id}', '/edit/{id}', '/delete/{id}'])
        await call('GET', path, each, 200);
    }
    const form = (await call('GET', '/edit/{id}', id, 200)).body;
    await call('PUT', '/{id}', id, 204, { ...form, name: 'Other', lastName: 'Other' });
    await call('PUT', '/{id}', id, 409, form);
    await call('PATCH', '/{id}', id, 204, { name: 'Third', lastName: 'Third' });
    await call('PATCH', '/{id}', id, 400, { name: '', lastName: '' });
    await call('POST', '', '', 400, {});
    await call('GET', '?page=0', '', 400);
    await call('GET', '/{id}', 'abc', 400);
    await call('DELETE', '/{id}', id, 204);
    await call('DELETE', '/{id}', id, 404);
    await call('GET', '/{id}', id, 404);

    const all = operationsOf(document).filter(({ path }) => path.startsWith(base));
    expect([...contract.covered].sort()).toEqual(all.map(({ route }) => route).sort());
  });

  it('fit it on each route of account and purchase-orders', async () => {
    const contract = new Contract(document);
    const visitor = new Client(sample.url);
    const call = async (route: string, status: number, body?: object, id?: number) => {
      const [verb, path] = route.split(' ');
      const answer = await visitor.json(verb, path.replace('{id}', String(id)), body);
      contract.expect(route, answer, status, [401, 403].includes(status) ? 'default' : status);
      return answer;
    };
    const orders = '/api/purchase-orders';
    await call(`GET ${orders}`, 401);
    await call('GET /api/account/sign-in', 200);
    await call('POST /api/account/sign-in', 204, { userId: 1 });
    const groups = [{ name: 'Alone', approverIds: [1] }];
    const approvalListId = (await call('POST /api/approval-lists', 201, { ...list, groups })).body
      .id;
    await call(`GET ${orders}/new`, 200);
    for (const decision of ['approve', 'reject']) {
      const order = { title: 'Chairs', amount: 99.5, approvalListId };
      const { id } = (await call(`POST ${orders}`, 201, order)).body;
      await call(`GET ${orders}/{id}`, 200, undefined, id);
      await call(`POST ${orders}/{id}/${decision}`, 204, {}, id);
      await call(`POST ${orders}/{id}/${decision}`, 403, {}, id);
      await call(`GET ${orders}/{id}`, 200, undefined, id);
    }
    await call(`GET ${orders}`, 200);
    await call('POST /api/account/sign-out', 204, {});

    const all = operationsOf(document).filter(({ path }) => /^.api.(account|purchase)/.test(path));
    expect(all.map(({ route }) => route).filter((route) => !contract.covered.has(route))).toEqual(
      [],
    );
  });

  it('fit it for a row in use, a refused origin and a body that is not JSON', async () => {
    const contract = new Contract(document);
    const { ownerId } = (await client.get('/api/approval-lists/1')).body;
    contract.expect(
      'DELETE /api/users/{id}',
      await client.send('DELETE', `/api/users/${ownerId}`),
      409,
    );
    const post = (body: string, headers: Record<string, string>) =>
      client.send('POST', '/api/users', body, headers);
    const route = 'POST /api/users';
    contract.expect(route, await post('{"a', { 'content-type': 'application/json' }), 400);
    contract.expect(route, await post('<a/>', { 'content-type': 'text/xml' }), 415, 'default');
    contract.expect(route, await post('a', { 'sec-fetch-site': 'cross-site' }), 403, 'default');
  });
});

describe('a client from openapi-typescript and openapi-fetch', () => {
  const user = "lastName: 'A', firstName: 'B', email: 'a@example.com'";
  const one = "(await api.GET('/api/users/{id}', { params: { path: { id: 1 } } })).data!";
  const MISTAKES = [
    [
      'a misspelt field',
      "api.POST('/api/users', { body: { surname: 'A', firstName: 'B', email: '' } })",
      /surname|lastName/,
    ],
    [
      'a field too many',
      `api.POST('/api/users', { body: { ${user}, age: 3 } satisfies Schemas['CreateUserCommand'] })`,
      /'age'/,
    ],
    [
      'a misspelt field of a patch',
      "api.PATCH('/api/users/{id}', { params: { path: { id: 1 } }, body: { surname: 'A' } satisfies Schemas['EditUserCommandPatch'] })",
      /surname/,
    ],
    [
      'a wrong type',
      `api.POST('/api/users', { body: { ${user}, active: 'yes' } })`,
      /'string' is not assignable/,
    ],
    ['an unknown role', `api.POST('/api/users', { body: { ${user}, role: 'boss' } })`, /"boss"/],
    [
      'a wrong parameter',
      "api.GET('/api/users', { params: { query: { page: 'x' } } })",
      /'string' is not assignable/,
    ],
    ['an unknown field of a result', `${one}.surname`, /'surname' does not exist/],
    ['a null that is not handled', `${one}.managerName.length`, /possibly 'null'/],
  ] as const;
  const folder = tempFolder();
  let errorsIn: (name: string) => string;

  beforeAll(async () => {
    const files = {
      'api.d.ts': astToString(await openapiTS(document, { defaultNonNullable: false })),
      'client.ts': readFileSync('test/openapi/life-cycle.ts.txt', 'utf8'),
      ...Object.fromEntries(
        MISTAKES.map(([, code], index) => [
          `${index}.ts`,
          `import { api, type Schemas } from './client.js';\n${code};`,
        ]),
      ),
    };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
    symlinkSync(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
    const program = ts.createProgram(
      Object.keys(files).map((name) => join(folder, name)),
      { strict: true, module: ts.ModuleKind.NodeNext, skipLibCheck: true, types: ['node'] },
    );
    program.emit(program.getSourceFile(join(folder, 'client.ts')));
    errorsIn = (name) =>
      program
        .getSemanticDiagnostics(program.getSourceFile(join(folder, name)))
        .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '))
        .join('\n');
  });

  it("runs a user's life cycle", async () => {
    expect(errorsIn('client.ts')).toBe('');
    const { stdout } = await promisify(execFile)(process.execPath, [
      join(folder, 'client.js'),
      sample.url,
    ]);
    expect(JSON.parse(stdout)).toEqual({
      statuses: [201, 200, 204, 409, 204, 400, 200, 200, 204, 404],
      refused: ['email'],
      details: ['approver', null, '2024-03-01'],
      names: ['QUILL, ONA'],
    });
  });

  it.each(MISTAKES.map(([name, , error], index) => [name, index, error] as const))(
    'does not compile with %s',
    (_, index, error) => expect(errorsIn(`${index}.ts`)).toMatch(error),
  );
});
