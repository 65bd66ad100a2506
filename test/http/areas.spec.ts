import { Controller, type ExecutionContext, Get } from '@nestjs/common';
import { Command, Query } from '@nestjs/cqrs';
import {
  type AreaOptions,
  FeatureFoldersModule,
  FeatureSwitches,
  tenantExpander,
} from 'nestjs-feature-folders';
import { controller, type Files, serve, slice, startApp, writeFiles } from '../support/app.js';

class Posts extends Query<object> {}
class Ping extends Command<void> {}

@Controller('feed')
class Feed {
  @Get() feed() {
    return 'feed';
  }
}

const staffOnly = {
  canActivate: (context: ExecutionContext) =>
    'x-staff' in context.switchToHttp().getRequest().headers,
};
const STAFF = { 'x-staff': '' };

function blog(options: Partial<AreaOptions> = {}) {
  const files = writeFiles({
    'posts/index/a.ts': slice({ query: Posts }),
    'posts/index/index.hbs': 'posts {{url "home/index"}} {{url "~/home/index"}} {{> footer}}',
    'home/index/a.ts': [controller()],
    'home/index/index.hbs': 'blog home',
    'tools/ping/a.ts': slice({ command: Ping }),
    'feed.ts': [Feed],
    'shared/layout.hbs': '{{layout "layout"}}blog({{{@body}}})',
  });
  return FeatureFoldersModule.forFeature({ ...files, prefix: 'blog', api: {}, ...options });
}

const start = (options?: Partial<AreaOptions>, files: Files = {}) =>
  startApp(
    {
      'home/index/a.ts': [controller()],
      'home/index/index.hbs': '{{isOn "blog"}} {{isOn "blog/posts/index"}} {{isOn "gone"}}',
      'shared/layout.hbs': '{{url "home/index"}}[{{{@body}}}]',
      'shared/footer.hbs': 'footer',
      ...files,
    },
    {
      module: { imports: [blog(options)] },
      views: { expanders: [tenantExpander({ from: (request) => request.header('X-Tenant') })] },
    },
  );

it('serves an area under its prefix, in its own layout, with its own slices first in its links', async () => {
  const { client } = await start();
  expect((await client.get('/blog/posts')).text).toBe('/[blog(posts /blog / footer)]');
  expect((await client.get('/blog')).text).toBe('/[blog(blog home)]');
  expect((await client.get('/blog/feed')).text).toBe('feed');
  expect((await client.get('/api/blog/posts')).body).toEqual({});
  expect((await client.post('/blog/tools/ping', '')).headers.get('location')).toBe('/blog');
});

it('serves the default page that it names, under another prefix', async () => {
  const { client } = await start({ prefix: 'news', defaultPage: 'posts/index' });
  expect((await client.get('/news')).text).toBe('/[blog(posts /news/home / footer)]');
  expect((await client.get('/news/feed')).text).toBe('feed');
});

it('guards each route of the area, and no other', async () => {
  const { client } = await start({ guards: [staffOnly] });
  const statuses = (headers = {}) =>
    Promise.all(
      ['/blog', '/blog/feed', '/api/blog/posts', '/'].map(
        async (path) => (await client.get(path, headers)).status,
      ),
    );
  expect([await statuses(), await statuses(STAFF)]).toEqual([
    [403, 403, 403, 200],
    [200, 200, 200, 200],
  ]);
});

it("lets the app override a view, which keeps the area's links", async () => {
  const { client } = await start({}, { 'blog/home/index/index.hbs': 'mine {{url "posts"}}' });
  expect((await client.get('/blog')).text).toBe('/[blog(mine /blog/posts)]');
});

it('switches a slice or an area off, for all or for a tenant', async () => {
  const { client, app } = await start({ guards: [staffOnly] });
  const switches = app.get(FeatureSwitches);
  const state = async (headers: object) => [
    ...(await Promise.all(
      ['/blog', '/blog/feed', '/blog/posts', '/api/blog/posts'].map(
        async (path) => (await client.get(path, { ...headers })).status,
      ),
    )),
    (await client.get('/', { ...headers })).text,
  ];
  switches.set('blog/posts/index', false);
  expect(await state(STAFF)).toEqual([200, 200, 404, 404, '/[true false false]']);
  switches.set('blog', false);
  switches.set('blog', true, 'acme');
  expect(await state({})).toEqual([404, 404, 404, 404, '/[false false false]']);
  expect(await state({ ...STAFF, 'x-tenant': 'acme' })).toEqual([
    200,
    200,
    404,
    404,
    '/[true false false]',
  ]);
  switches.set('home', false, 'acme');
  expect([
    (await client.get('/', { 'x-tenant': 'acme' })).status,
    (await client.get('/')).status,
  ]).toEqual([404, 200]);
  expect(() => switches.set('blgo', false)).toThrow(/no slice or area "blgo". Did you mean "blog"/);
});

it('names a mistake in how an area is mounted', async () => {
  await expect(start({ prefix: '../x' })).rejects.toThrow(/prefix "\.\.\/x"/);
  await expect(start({ defaultPage: 'post/index' })).rejects.toThrow(/Did you mean "posts\/index"/);
  await expect(serve({ imports: [blog()] })).rejects.toThrow(/forRoot/);
});
