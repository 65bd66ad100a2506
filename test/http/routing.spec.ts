import {
  type CanActivate,
  Controller,
  type ExecutionContext,
  Get,
  Header,
  Headers,
  Inject,
  Injectable,
  type MiddlewareConsumer,
  Module,
  Scope,
  SetMetadata,
  UseGuards,
  UseInterceptors,
  Version,
  VersioningType,
} from '@nestjs/common';
import { APP_GUARD, APP_INTERCEPTOR, Reflector, REQUEST, RouterModule } from '@nestjs/core';
import { Command, Query, QueryHandler } from '@nestjs/cqrs';
import { IsInt, IsOptional, IsString } from 'class-validator';
import {
  Behavior,
  Feature,
  FeatureFoldersModule,
  LayoutData,
  Links,
  MediatedController,
  Mediator,
  Validator,
  ViewHelper,
} from 'nestjs-feature-folders';
import { setTimeout } from 'node:timers/promises';
import { map } from 'rxjs';
import {
  ADAPTERS,
  controller,
  type Files,
  handler,
  serve,
  slice,
  startApp,
  writeFiles,
} from '../support/app.js';

/** A slice that answers with its folder and its message's id. */
function named(folder: string, has: string, options = {}): Files {
  class Q extends Query<object> {}
  class C extends Command<object> {}
  for (const { prototype } of has.includes('id') ? [Q, C] : []) {
    IsInt()(prototype, 'id');
    if (has.includes('id?')) IsOptional()(prototype, 'id');
  }
  const answer = ({ id }: any) => ({ from: folder, id });
  const messages = {
    ...(has.includes('query') && { query: Q }),
    ...(has.includes('command') && { command: C }),
  };
  return {
    [`${folder}/a.ts`]: slice({ ...messages, ...options }, answer, answer),
    [`${folder}/view.hbs`]: `{{layout false}}${folder} {{id}}`,
  };
}

const users = () => ({
  ...named('home/index', ''),
  ...named('users/details', 'query id'),
  ...named('users/index', 'query'),
  ...named('users/create', 'command'),
  ...named('users/edit', 'query command id'),
  ...named('users/delete', 'query command id'),
  ...named('users/archive', 'query command id'),
  ...named('users/stats', 'query id?'),
  ...named('users/teams/index', 'query'),
  ...named('users/find', 'query id', { path: 'people/:id', api: { path: 'people/:id' } }),
  ...named('users/lock', 'command id', { page: false, api: { method: 'PUT' } }),
  ...named('users/print', 'query', { api: false }),
});

describe.each(ADAPTERS)('routes on %s', (adapter) => {
  it('follow the folders, with fixed segments before :id', async () => {
    const { client } = await startApp(users(), { adapter });
    const pages = {
      '/': 'home/index ',
      '/users': 'users/index ',
      '/users/details/1': 'users/details 1',
      '/users/create': 'users/create ',
      '/users/edit/2': 'users/edit 2',
      '/users/delete/3': 'users/delete 3',
      '/users/archive/4': 'users/archive 4',
      '/users/stats': 'users/stats ',
      '/users/stats/5': 'users/stats 5',
      '/users/teams': 'users/teams/index ',
      '/people/6': 'users/find 6',
    };
    for (const [path, text] of Object.entries(pages))
      expect((await client.get(path)).text).toBe(text);
    for (const [method, path, from, id] of [
      ['GET', '/api/users', 'index'],
      ['GET', '/api/users/1', 'details', 1],
      ['POST', '/api/users', 'create'],
      ['GET', '/api/users/edit/1', 'edit', 1],
      ['PUT', '/api/users/1', 'edit', 1],
      ['PATCH', '/api/users/1', 'edit', 1],
      ['GET', '/api/users/delete/1', 'delete', 1],
      ['DELETE', '/api/users/1', 'delete', 1],
      ['GET', '/api/users/1/archive', 'archive', 1],
      ['POST', '/api/users/1/archive', 'archive', 1],
      ['GET', '/api/users/stats', 'stats'],
      ['GET', '/api/users/1/stats', 'stats', 1],
      ['GET', '/api/users/teams', 'teams/index'],
      ['GET', '/api/people/1', 'find', 1],
      ['PUT', '/api/users/1/lock', 'lock', 1],
    ] as const) {
      const { body } = await (method === 'GET'
        ? client.get(path)
        : client.json(method, path, { id: 99 }));
      expect([method, path, body]).toEqual([method, path, { from: `users/${from}`, id }]);
    }
    expect((await client.get('/users/lock/1')).status).toBe(404);
    expect((await client.get('/api/users/print')).status).toBe(400); // Read as an id.
  });

  it('carry the global prefix and the version into links, redirects, assets and Location', async () => {
    class Create extends Command<object> {}
    const files = {
      ...named('users/index', 'query'),
      ...named('users/details', 'query id'),
      'users/create/a.ts': slice({ command: Create }, undefined, () => ({ id: 9007199254740993n })),
      'users/create/create.hbs': '{{link "Back" to="users"}}{{#form}}{{/form}}',
      'users/create/create.css': 'p {}',
    };
    const { client } = await startApp(files, {
      adapter,
      setUp: (app) =>
        app
          .setGlobalPrefix('shop')
          .enableVersioning({ type: VersioningType.URI, defaultVersion: '2' }),
    });
    const page = await client.get('/shop/v2/users/create');
    expect(page.$('a').attr('href')).toBe('/shop/v2/users');
    expect(page.$('link').attr('href')).toMatch(/^\/shop\/v2\/_assets\//);
    expect((await client.get(page.$('link').attr('href')!)).text).toBe('p {}');
    expect((await client.submit(page)).headers.get('location')).toBe('/shop/v2/users');
    const { headers, body } = await client.json('POST', '/shop/v2/api/users', {});
    expect([headers.get('location'), body]).toEqual([
      '/shop/v2/api/users/9007199254740993',
      { id: '9007199254740993' },
    ]);
  });

  it('give each of two overlapping requests its own request-scoped providers', async () => {
    @Injectable({ scope: Scope.REQUEST })
    class Viewer {
      readonly seenBy: string[] = [];
      constructor(@Inject(REQUEST) private readonly request: any) {}
      @ViewHelper() viewer() {
        return this.request.headers['x-user'];
      }
    }
    class Who extends Query<object> {}
    @Behavior({ for: Who })
    class Trace {
      constructor(private readonly viewer: Viewer) {}
      handle(_message: Who, next: () => unknown) {
        this.viewer.seenBy.push('behaviour');
        return next();
      }
    }
    @Validator(Who)
    class Check {
      constructor(private readonly viewer: Viewer) {}
      validate() {
        this.viewer.seenBy.push('validator');
      }
    }
    @QueryHandler(Who)
    class Handler {
      constructor(private readonly viewer: Viewer) {}
      async execute() {
        await setTimeout(10);
        return { name: this.viewer.viewer(), seenBy: this.viewer.seenBy };
      }
    }
    @LayoutData()
    class Data {
      constructor(private readonly viewer: Viewer) {}
      load() {
        return { steps: this.viewer.seenBy.length };
      }
    }
    @Controller('plain')
    class Plain {
      constructor(private readonly mediator: Mediator) {}
      @Get() who() {
        return this.mediator.send(Who);
      }
    }
    const files = {
      'me/index/a.ts': [controller({ query: Who }), Viewer, Trace, Check, Handler, Data],
      'me/index/index.hbs': '{{layout false}}{{name}} {{viewer}} {{@steps}}',
    };
    const { client } = await startApp(files, { adapter, module: { controllers: [Plain] } });
    await Promise.all(
      ['ann', 'bo', 'cy'].map(async (name) => {
        const headers = { 'x-user': name };
        const [page, ...others] = await Promise.all(
          ['/me', '/api/me', '/plain'].map((path) => client.get(path, headers)),
        );
        expect(page.text).toBe(`${name} ${name} 2`);
        for (const { body } of others)
          expect(body).toEqual({ name, seenBy: ['behaviour', 'validator'] });
      }),
    );
  });
});

describe('as plain Nest', () => {
  class Load extends Query<object> {
    @IsInt() id: number;
  }
  class Save extends Command<object> {
    @IsInt() id: number;
  }
  const messages = { query: Load, command: Save };
  const edit = (...classes: object[]) => ({
    'users/edit/a.ts': [
      ...classes,
      handler(Load, ({ id }) => ({ id })),
      handler(Save, ({ id }) => ({ id })),
    ],
    'users/edit/edit.hbs': '{{layout false}}{{id}} {{extra}}',
  });

  @Injectable()
  class RoleGuard implements CanActivate {
    constructor(private readonly reflector: Reflector) {}
    canActivate(context: ExecutionContext) {
      const role = this.reflector.getAllAndOverride('role', [
        context.getHandler(),
        context.getClass(),
      ]);
      return !role || context.switchToHttp().getRequest().headers['x-role'] === role;
    }
  }

  @Feature(messages)
  @UseGuards(RoleGuard)
  @SetMetadata('role', 'admin')
  class OnClass extends MediatedController {}

  @Feature(messages)
  class OnAction extends MediatedController {
    @UseGuards(RoleGuard)
    @SetMetadata('role', 'admin')
    override action(message: object) {
      return super.action(message);
    }
  }

  @Feature(messages)
  class Inherited extends OnAction {}

  it.each([OnClass, OnAction, Inherited])(
    'guards each route of %p, and of no other slice',
    async (guarded) => {
      const { client } = await startApp({ ...edit(guarded), ...named('users/index', 'query') });
      const statuses = async (headers: Record<string, string>) =>
        (
          await Promise.all([
            client.get('/users/edit/1', headers),
            client.send('HEAD', '/users/edit/1', undefined, headers),
            client.post('/users/edit/1', '', headers),
            client.get('/api/users/edit/1', headers),
            client.json('PUT', '/api/users/1', {}, headers),
            client.json('PATCH', '/api/users/1', {}, headers),
          ])
        ).map(({ status }) => status);
      expect(await statuses({})).toEqual([403, 403, 403, 403, 403, 403]);
      expect(await statuses({ 'x-role': 'admin' })).toEqual([200, 200, 303, 200, 200, 200]);
      expect((await client.get('/users')).status).toBe(200);
    },
  );

  it("passes Nest's parameters, headers, versions and interceptors on to each route", async () => {
    @Feature(messages)
    class Custom extends MediatedController {
      constructor(private readonly links: Links) {
        super();
      }
      @Version('3')
      @Header('X-Slice', 'yes')
      @UseInterceptors({
        intercept: (_, next) =>
          next.handle().pipe(map((model) => ({ ...model, extra: `${model.extra}!` }))),
      })
      override async action(message: object, @Headers('x-extra') extra?: string) {
        return {
          ...((await super.action(message)) as object),
          extra: extra + this.links.to(Load, { id: 2 }),
        };
      }
    }
    const { client } = await startApp(edit(Custom), { setUp: (app) => app.enableVersioning() });
    const page = await client.get('/v3/users/edit/1', { 'x-extra': 'see:' });
    expect([page.text, page.headers.get('x-slice')]).toEqual(['1 see:/v3/users/edit/2!', 'yes']);
    const rest = await client.json('PUT', '/v3/api/users/1', {}, { 'x-extra': '' });
    expect([rest.body, rest.headers.get('x-slice')]).toEqual([
      { id: 1, extra: '/v3/users/edit/2!' },
      'yes',
    ]);
  });

  it('still redirects under an interceptor that wraps every result', async () => {
    const useValue = {
      intercept: (_: unknown, next: any) => next.handle().pipe(map((data) => ({ data }))),
    };
    const module = { providers: [{ provide: APP_INTERCEPTOR, useValue }] };
    const { client } = await startApp(edit(controller(messages)), { module });
    expect((await client.post('/users/edit/1', '')).headers.get('location')).toBe('/');
    expect((await client.get('/api/users/edit/1')).body).toEqual({ data: { id: 1 } });
  });

  it('takes middleware for the controller, and lets a global guard read the form but not block assets', async () => {
    const Edit = controller(messages);
    @Module({})
    class Marks {
      configure(consumer: MiddlewareConsumer) {
        consumer
          .apply((_: unknown, response: any, next: any) => (response.set('X-Mark', '1'), next()))
          .forRoutes(Edit);
      }
    }
    const useValue = {
      canActivate: (context: ExecutionContext) =>
        context.switchToHttp().getRequest().body?.pin === '1',
    };
    const module = { imports: [Marks], providers: [{ provide: APP_GUARD, useValue }] };
    const { client } = await startApp(edit(Edit), { module });
    expect((await client.post('/users/edit/1', 'pin=1')).status).toBe(303);
    const denied = await client.get('/users/edit/1');
    expect([denied.status, denied.headers.get('x-mark')]).toEqual([403, '1']);
    expect((await client.get(denied.$('link').attr('href')!)).status).toBe(200);
  });

  it('lives beside an ordinary controller that RouterModule has moved', async () => {
    @Controller('users')
    class Old {
      @Get() list() {
        return 'old';
      }
    }
    @Module({ controllers: [Old] })
    class OldModule {}
    const imports = [OldModule, RouterModule.register([{ path: 'old', module: OldModule }])];
    const { client } = await startApp(named('users/index', 'query'), { module: { imports } });
    expect([(await client.get('/old/users')).text, (await client.get('/users')).text]).toEqual([
      'old',
      'users/index ',
    ]);
  });
});

it('serves REST only where a slice opts in, under api.default: false', async () => {
  const files = { ...named('a/index', 'query'), ...named('b/index', 'query', { api: true }) };
  const { client } = await startApp(files, { api: { prefix: 'rest', default: false } });
  expect([(await client.get('/rest/a')).status, (await client.get('/rest/b')).status]).toEqual([
    404, 200,
  ]);
});

it('builds links whose parameters bind back', async () => {
  class Find extends Query<object> {
    @IsString() id: string;
    @IsInt({ each: true }) ids: number[] = [];
    @IsOptional() after?: Date;
  }
  const { app, client } = await startApp({ 'a/details/a.ts': slice({ query: Find, page: false }) });
  const params = { id: 'a/b ?#é', ids: [2, 1], after: new Date(5) };
  expect((await client.get(app.get(Links).to(Find, params))).text).toBe(JSON.stringify(params));
  expect(() => app.get(Links).to(Find, {} as never)).toThrow(/a\/details.*needs a value for "id"/);
});

it('takes its options from a provider with forRootAsync', async () => {
  @Module({
    providers: [{ provide: 'TEXT', useValue: 'Digits, please: {label}' }],
    exports: ['TEXT'],
  })
  class Config {}
  const features = FeatureFoldersModule.forRootAsync({
    ...writeFiles(named('users/details', 'query id')),
    api: {},
    imports: [Config],
    inject: ['TEXT'],
    useFactory: async (isInt: string) => ({ messages: { isInt } }),
  });
  const { client } = await serve({ imports: [features] });
  expect((await client.get('/api/users/x')).body.errors).toEqual({ id: ['Digits, please: ID'] });
});
