import { Controller, Get, Render, Res } from '@nestjs/common';
import { Command, Query, QueryHandler } from '@nestjs/cqrs';
import { IsArray, IsInt, IsOptional } from 'class-validator';
import { Choices, Feature, IsDateOnly, ViewHelper } from 'nestjs-feature-folders';
import {
  type AppOptions,
  controller,
  type Files,
  handler,
  slice,
  startApp,
} from '../support/app.js';

class List extends Query<object> {}
class Other extends Query<object> {}
class Details extends Query<object> {
  @IsInt() id: number;
}
class Save extends Command<void> {}

const list = (view = 'ok'): Files => ({
  'users/index/a.ts': slice({ query: List }),
  'users/index/index.hbs': view,
});
const rest = (query: new () => object): Files => ({
  'users/index/a.ts': slice({ query, page: false }),
});

class Untyped extends Query<object> {
  search?: string;
}
class UntypedItems extends Query<object> {
  @IsArray() ids: number[];
}
class WrongDay extends Query<object> {
  @IsDateOnly() day: Date;
}
class Opaque {}
class HoldsOpaque extends Query<object> {
  @IsOptional() thing: Opaque;
}
class Picks extends Query<object> {
  @Choices(() => Other) @IsInt() otherId: number;
}

@Controller()
class Ordinary {
  @Get('users/:name') byName() {}
}
@Controller()
class Twin {
  @Get('users') list() {}
}
@Controller()
class Renders {
  @Get('old') @Render('gone') old() {}
}
@Feature({ query: List })
class NoAction {}
@Feature({ query: List })
class OwnResponse {
  action(_query: List, @Res() _response: unknown) {}
}
@QueryHandler(Save as never)
class SaveAsQuery {
  async execute() {}
}
class NeedsInjection {
  constructor(readonly links: object) {}
  @ViewHelper() own() {}
}
class Helpers {
  @ViewHelper() link() {}
}

it.each<[string, Files, RegExp, AppOptions?]>([
  [
    'a missing view',
    { ...list(), 'users/details/a.ts': slice({ query: Details }) },
    /users.details.a\.ts\): The view "details" was not found. Create one of:\n.*users.details.details\.hbs\n.*view\.hbs\n.*users.shared.details\.hbs\n.*features.shared.details\.hbs\n.*views.users.details\.hbs/,
  ],
  [
    'views that the build left behind',
    { 'users/index/a.ts': slice({ query: List }) },
    /"assets".*nest-cli\.json/,
  ],
  [
    'a missing view of an ordinary controller',
    { ...list(), 'users/old.ts': [Renders] },
    /Renders \(.*old\.ts\): The view "gone"/,
  ],
  [
    'a missing handler',
    { 'users/index/a.ts': [Other, controller({ query: Other, page: false })] },
    /Other \(.*\.ts\) has no handler.*@QueryHandler\(Other\)/,
  ],
  [
    'two handlers',
    { ...list(), 'users/more.ts': [handler(List, () => 1)] },
    /has 2 handlers: .*index.a\.ts.* and .*more\.ts.*Keep one/,
  ],
  [
    'a command that is handled as a query',
    { 'a/save/a.ts': [controller({ command: Save }), SaveAsQuery] },
    /names Save as its command, but SaveAsQuery/,
  ],
  [
    'a doubled route',
    { ...list(), 'b/c/b.ts': slice({ query: Other, path: 'users' }), 'b/c/c.hbs': '' },
    /GET \/users is served by both .*users.index.a\.ts.* and .*b.c.b\.ts.*another path/,
  ],
  [
    'a page and a REST route at one address',
    list(),
    /GET \/users is both the page and the REST route of .*a\.ts.*Give the option api a prefix/,
    { api: { prefix: '' } },
  ],
  [
    'the route of an ordinary controller',
    list(),
    /GET \/users is served by both list\(\) in Twin/,
    { module: { controllers: [Twin] } },
  ],
  [
    'a shadowed slice',
    { 'users/stats/a.ts': [controller()], 'users/stats/stats.hbs': '' },
    /GET \/users\/stats of .*a\.ts.* can never be reached, as GET \/users\/:name of byName\(\) in Ordinary/,
    { module: { controllers: [Ordinary] } },
  ],
  ['broken Handlebars', list('a\n{{#if x}}\n{{/each}}'), /index\.hbs:2: if doesn't match each/],
  ['a stray brace', list('a\nb\n{{x}\n'), /index\.hbs:3: Parse error/],
  [
    'an unknown helper',
    list('\n{{feild "x"}}'),
    /index\.hbs:2: There is no helper "feild". Did you mean "field"/,
  ],
  ['a missing partial', list('{{> rows}}'), /index\.hbs:1: The partial "rows" was not found/],
  ['a missing layout', list('{{layout "wide"}}'), /index\.hbs:1: The layout "wide" was not found/],
  [
    'a view in another encoding',
    { ...list(), 'users/index/index.hbs': Buffer.from('é', 'latin1') },
    /index\.hbs: .*Save it as UTF-8/,
  ],
  [
    'a link to a deleted slice',
    { ...list(), 'shared/layout.hbs': '{{link "x" to="orders/edit"}}' },
    /layout\.hbs:1: There is no slice for "orders\/edit"/,
  ],
  [
    'a link with no id',
    {
      ...list('{{link "x" to="users/details"}}'),
      'users/details/a.ts': slice({ query: Details, page: false }),
    },
    /index\.hbs:1: .*needs a value for "id"/,
  ],
  [
    'a redirect to no slice',
    { 'a/save/a.ts': slice({ command: Save, redirectTo: () => Other }) },
    /a\.ts\): There is no slice for Other/,
  ],
  [
    'a field of no known type',
    rest(Untyped),
    /"search" of Untyped \(.*a\.ts\) has no known type. Give it a rule such as @IsString\(\)/,
  ],
  ['items of no known type', rest(UntypedItems), /"ids".*@Type\(\(\) => Number\)/],
  ['a day declared as a Date', rest(WrongDay), /"day".*Declare it as a string/],
  ['a class with no binder', rest(HoldsOpaque), /@Binder\(Opaque\)/],
  ['a select with no handler', rest(Picks), /Other.* has no handler/],
  [
    'a controller with no action',
    { 'a/b/a.ts': [NoAction] },
    /NoAction \(.*a\.ts\) has no "action" method/,
  ],
  ['an action that takes the response', { 'a/b/a.ts': [OwnResponse] }, /passthrough: true/],
  [
    'a message that is not loaded yet',
    { 'a/b/a.ts': [controller({ query: undefined })] },
    /names a query that is undefined/,
  ],
  [
    'a parameter that no field takes',
    { 'a/b/a.ts': slice({ query: Details, path: 'a/:slug' }) },
    /:slug.*no such field/,
  ],
  ['a slice with no face', rest(List), /has no route/, { api: undefined }],
  [
    'a helper with a built-in name',
    { ...list(), 'shared/h.ts': [Helpers] },
    /h\.ts\) has a helper "link", which is built in/,
  ],
  [
    'helpers that cannot be injected',
    { 'shared/h.ts': [NeedsInjection] },
    /h\.ts\) has constructor parameters.*@Injectable/,
  ],
  ['a wrong time zone', list(), /timeZone is "Mars"/, { timeZone: 'Mars' }],
  [
    'a trusted origin with a path',
    list(),
    /csrf\.trustedOrigins/,
    { csrf: { trustedOrigins: ['https://a.example/x'] } },
  ],
  [
    'an exclusion of no slice',
    list(),
    /csrf\.exclude names "users\/indx".*Did you mean "users\/index"/,
    { csrf: { exclude: ['users/indx'] } },
  ],
  ['a relative root', {}, /Give an absolute path/, { root: 'features' }],
])('stops start-up on %s', async (_name, files, message, options = {}) => {
  await expect(startApp(files, options)).rejects.toThrow(message);
});

it('reports all problems at once', async () => {
  const files = {
    'a/b/a.ts': [controller({ query: List })],
    'a/c/a.ts': [controller()],
    'shared/x.hbs': '',
  };
  await expect(startApp(files)).rejects.toThrow(/^3 problems/);
});

it("puts an ordinary controller in a feature folder behind the slices' fixed routes", async () => {
  const { client } = await startApp({
    'users/a.ts': [Ordinary],
    'users/stats/a.ts': [controller()],
    'users/stats/stats.hbs': 'stats',
  });
  expect((await client.get('/users/stats')).text).toContain('stats');
});

it('gives a command its page in each app that has its view, whatever came before', async () => {
  const code = { 'a/save/a.ts': slice({ command: Save }) };
  const statuses = [];
  for (const files of [code, { ...code, 'a/save/save.hbs': 'form' }, code]) {
    const { client } = await startApp(files);
    statuses.push((await client.get('/a/save')).status);
  }
  expect(statuses).toEqual([404, 200, 404]);
});
