import { Injectable } from '@nestjs/common';
import { Command, Query } from '@nestjs/cqrs';
import { IsEnum, Length, Min } from 'class-validator';
import { Eta } from 'eta';
import {
  deviceExpander,
  Errors,
  languageExpander,
  memoryViews,
  type TemplateEngine,
  tenantExpander,
  themeExpander,
  Validator,
  variantExpander,
  type ViewRequest,
} from 'nestjs-feature-folders';
import { rmSync } from 'node:fs';
import { AppViews } from '../../libs/features/pages/app-views.js';
import { ADAPTERS, controller, type Files, slice, startApp } from '../support/app.js';
import { Client } from '../support/client.js';

const PHONE = 'Mozilla/5.0 (iPhone) Mobile Safari';
const page = (files: Files): Files => ({
  'a/index/a.ts': [controller()],
  'shared/layout.hbs': '{{{@body}}}',
  ...files,
});
const ownNames = (...paths: string[]) =>
  Object.fromEntries(paths.map((path) => [`${path}.hbs`, path]));
const tenants = () => tenantExpander({ from: (request) => request.header('X-Tenant') });
const all = () => ({
  locales: ['de', 'fr'],
  views: {
    reload: false,
    cacheSize: 50,
    expanders: [
      tenants(),
      themeExpander({ themes: ['dark'] }),
      languageExpander(),
      deviceExpander(),
    ],
  },
});

it('gives 1,000 interleaved requests each their own variant, with no file read', async () => {
  let loads = 0;
  const counted = { describe: String, load: () => (loads++, []) };
  const options = all();
  const { client, root } = await startApp(
    page({
      ...ownNames(
        'shared/language',
        'shared/language.de',
        'shared/language.de-CH',
        'shared/brand',
        'tenants/acme/shared/brand',
        'tenants/zenith/shared/brand',
      ),
      'a/index/index.hbs': 'desktop {{> brand}} {{> language}} {{@lang}}',
      'a/index/index.mobile.hbs': 'mobile {{> brand}} {{> language}} {{@lang}}',
    }),
    { ...options, views: { ...options.views, sources: [counted] } },
  );
  rmSync(root, { recursive: true });
  const brands = {
    acme: 'tenants/acme/shared/brand',
    zenith: 'tenants/zenith/shared/brand',
    other: 'shared/brand',
  };
  const languages = {
    'de-CH': 'language.de-CH de-CH',
    'de-AT': 'language.de de-AT',
    fr: 'language fr',
    'ja,de;q=0.5': 'language.de de',
    ja: 'language en',
  };
  const visit = async (index: number) => {
    const [tenant, brand] = Object.entries(brands)[index % 3];
    const [language, text] = Object.entries(languages)[index % 5];
    const answer = await client.get('/a', {
      'x-tenant': tenant,
      'accept-language': language,
      'user-agent': index % 2 ? PHONE : 'Desktop',
    });
    expect(answer.text).toBe(`${index % 2 ? 'mobile' : 'desktop'} ${brand} shared/${text}`);
  };
  for (let start = 0; start < 1000; start += 100)
    await Promise.all(Array.from({ length: 100 }, (_, index) => visit(start + index)));
  expect(loads).toBe(1);
});

it('falls back from the most specific view, an earlier expander outranking a later one', async () => {
  const order = [
    'tenants/acme/a/index/index.de.mobile',
    'tenants/acme/a/index/index',
    'themes/dark/a/index/index.mobile',
    'a/index/index.dark',
    'a/index/index.de-CH',
    'a/index/index.de.mobile',
    'a/index/index.de',
    'a/index/index.mobile',
    'a/index/index',
    'tenants/acme/shared/index',
  ];
  const source = memoryViews(ownNames(...order));
  const options = all();
  const { client } = await startApp(page({}), {
    ...options,
    views: { ...options.views, sources: [source] },
  });
  for (const path of order) {
    const { text, headers } = await client.get('/a?theme=dark', {
      'x-tenant': 'acme',
      'accept-language': 'de-CH',
      'user-agent': PHONE,
    });
    expect(text).toBe(path);
    expect(headers.get('vary')!.split(', ').sort()).toEqual([
      'Accept-Language',
      'Cookie',
      'HX-Request',
      'User-Agent',
      'X-Tenant',
    ]);
    source.delete(`${path}.hbs`);
  }
});

it('applies to layouts, relative partials, stylesheets and images, and remembers the theme', async () => {
  const files = page({
    'a/index/index.hbs': '{{> ./part}}<img src="{{asset "logo.svg"}}">',
    'a/index/part.hbs': 'part',
    'a/index/index.css': 'plain',
    'shared/logo.svg': 'plain logo',
    'themes/dark/shared/logo.svg': 'dark logo',
    'themes/dark/a/index/index.css': 'dark',
    'themes/dark/shared/layout.hbs':
      '{{layout "layout"}}{{@variant.theme}} {{> ./menu}} {{{@body}}}',
    'shared/menu.hbs': 'menu',
  });
  const { client } = await startApp(files, all());
  const look = async (path: string) => {
    const { $ } = await client.get(path);
    const assets = await Promise.all(
      [$('link').attr('href'), $('img').attr('src')].map((url) => client.get(url!)),
    );
    return [$('body').text(), ...assets.map(({ text }) => text)];
  };
  expect(await look('/a?theme=dark')).toEqual(['dark menu part', 'dark', 'dark logo']);
  expect(await look('/a')).toEqual(['dark menu part', 'dark', 'dark logo']);
  expect(await look('/a?theme=default')).toEqual(['part', 'plain', 'plain logo']);
});

it('lets no request read outside the view folders, or grow the cache past its bound', async () => {
  const expanded: string[] = [];
  @Injectable()
  class Careless {
    name = 'careless';
    value = (request: ViewRequest) => request.query('x');
    expand = (location: string, value: string) => (
      expanded.push(value),
      [value, `${value}/${location}`, location]
    );
  }
  const options = all();
  const files = page({
    'a/index/index.hbs': 'usual',
    '../x.hbs': 'SECRET',
    '../x/a/index/index.hbs': 'SECRET',
    'shared/x.ts': [Careless],
  });
  const { client, app } = await startApp(files, {
    ...options,
    views: { ...options.views, expanders: [...options.views.expanders, Careless] },
  });
  for (const value of ['../../x', '../x', '..\\x', '/etc/passwd']) {
    const search = new URLSearchParams({ theme: value, lang: value, device: value, x: value });
    expect((await client.get(`/a?${search}`, { 'x-tenant': value })).text).toBe('usual');
  }
  expanded.length = 0;
  await client.get('/a?x=../x');
  expect(expanded).toEqual([]); // Misses are cached too.
  for (let index = 0; index < 120; index++) await client.get(`/a?x=${index}`);
  expect(app.get(AppViews).views.cachedLookups).toBe(50);
});

describe.each(ADAPTERS)('a variant on %s', (adapter) => {
  it('is chosen by query, path prefix or session, and stays in the pager', async () => {
    class List extends Query<object> {
      page = 1;
    }
    const files = {
      'a/index/a.ts': slice({ query: List }, () => ({ page: 1, pageCount: 2 })),
      'a/index/index.hbs': '<p>usual</p>{{pager this}}',
      'a/index/index.amp.hbs': '<p>amp</p>{{pager this}}',
    };
    const paths: string[] = [];
    const { client } = await startApp(files, {
      adapter,
      views: { expanders: [variantExpander('amp', { pathPrefix: true, session: 'look' })] },
      setUp: (app) => {
        const withSession = (request: any, _response: unknown, next: () => void) => {
          paths.push(request.url);
          request.session = { look: request.headers['x-look'] };
          next();
        };
        app.setGlobalPrefix('shop');
        if (adapter === 'fastify')
          app.getHttpAdapter().getInstance().addHook('onRequest', withSession);
        else app.use(withSession);
      },
    });
    const look = async (path: string, headers = {}) => {
      const { $ } = await client.get(path, headers);
      return `${$('p').text()} ${$('[rel=next]').attr('href')}`;
    };
    expect(await look('/shop/amp/a')).toBe('amp /shop/amp/a?page=2');
    expect(paths).toEqual(['/shop/a']); // So middleware that guards the path still does.
    expect(await look('/shop/a?amp')).toBe('amp /shop/a?amp=&page=2');
    expect(await look('/shop/a', { 'x-look': 'amp' })).toBe('amp /shop/a?page=2');
    expect(await look('/shop/a')).toBe('usual /shop/a?page=2');
    expect((await client.get('/shop/amp/api/a')).status).toBe(404);
  });
});

describe('translations', () => {
  enum Size {
    Small = 's',
  }
  class Save extends Command<void> {
    @Length(1, 5) firstName = 'Ada';
    @Min(1, { message: '$property is too few.' }) seats = 1;
    @IsEnum(Size) size = Size.Small;
  }
  @Validator(Save)
  class NoBob {
    validate({ firstName }: Save, errors: Errors<Save>) {
      if (firstName === 'Bob') errors.add('firstName', 'Not Bob.');
    }
  }
  const json = JSON.stringify;
  const files = {
    'a/save/a.ts': [...slice({ command: Save }), NoBob],
    'a/save/save.hbs':
      '<p>{{t "hello" name="<b>" link=(link "x" to="a/save")}}|{{t "items.count" n=1}}|{{t "items.count" n=1200}}|{{t "shared"}}|{{t "only english"}}|{{t firstName}}</p>{{#form}}{{field "firstName"}}{{field "size"}}{{/form}}',
    'a/save/locales/en.json': json({
      hello: 'Hello {name} {link}',
      items: { count: '{n, plural, one {# item} other {# items}}' },
      'only english': 'English',
    }),
    'a/save/locales/de.json': `\uFEFF${json({ hello: 'Hallo {name} {link}', items: { count: '{n, plural, one {# Ding} other {# Dinge}}' }, 'First name': 'Vorname', Seats: 'Plätze', Small: 'Klein', 'Not Bob.': 'Nicht Bob.', '$property is too few.': '$property: zu wenige.' })}`,
    'a/save/locales/de-CH.json': json({ hello: 'Grüezi {name} {link}' }),
    'shared/locales/de.json': json({ shared: 'Geteilt', hello: 'outranked', 'only english': '' }),
  };
  let url: string;
  beforeAll(async () => ({ url } = await startApp(files, { locales: ['de'] })));

  it.each([
    ['en', 'Hello <b> x|1 item|1,200 items|shared|English|Ada'],
    ['de', 'Hallo <b> x|1 Ding|1.200 Dinge|Geteilt|English|Ada'],
    ['de-CH', /^Grüezi <b> x\|1 Ding\|1.200 Dinge\|Geteilt/],
  ])('fall back from %s, with plurals', async (language, expected) => {
    const { $ } = await new Client(url).get('/a/save', { 'accept-language': language });
    expect($('p').text()).toMatch(expected);
    expect([$('p a').length, $('p b').length, $('html').attr('lang')]).toEqual([1, 0, language]);
  });

  it('reach labels, options and every kind of error, on pages and on REST', async () => {
    const client = new Client(url);
    const form = await client.get('/a/save?lang=de');
    expect([form.$('[for=firstName]').text(), form.$('option').text()]).toEqual([
      'Vorname',
      'Klein',
    ]);
    expect((await client.submit(form, { firstName: 'Bob' })).$('[role=alert]').text()).toBe(
      'Nicht Bob.',
    );
    const { body } = await client.json('POST', '/api/a/save', { firstName: '', seats: 0 });
    expect(body.errors).toEqual({
      firstName: ['Vorname ist ein Pflichtfeld.'],
      seats: ['Plätze: zu wenige.'],
    });
    expect((await client.get('/nowhere', { accept: 'text/html' })).$('h1').text()).toBe(
      '404 Nicht gefunden',
    );
  });

  it("take a user's text as text, not as a message", async () => {
    expect(
      (await new Client(url).submit('/a/save', { firstName: '{x, <i>' })).$('p').text(),
    ).toMatch(/\|\{x, <i>$/);
  });

  it.each([
    ['{\n"a": "b",\n}', /de\.json:3: /],
    ['{"a": "{n, plural"}', /de\.json: The text for "a" is not a valid ICU message/],
    ['{"a": 1}', /"a" must be a text/],
  ])('stop start-up if a file is %j', async (text, message) => {
    await expect(startApp({ ...files, 'shared/locales/de.json': text })).rejects.toThrow(message);
  });
});

describe('conventions that are replaced', () => {
  it('the routes', async () => {
    const files = {
      '(shop)/a/index/a.ts': [controller()],
      '(shop)/a/index/index.hbs': '{{url "(shop)/a"}}',
    };
    const { client } = await startApp(files, {
      route: ({ path }) => `${path.replace('/(shop)', '')}.html`,
    });
    expect((await client.get('/a.html')).$('main').text().trim()).toBe('/a.html');
  });

  it('the locations', async () => {
    const files = {
      'a/index/a.ts': [controller()],
      'a/index/ui/index.hbs': 'found',
      'common/layout.hbs': '[{{{@body}}}]',
    };
    const { client } = await startApp(files, {
      views: { locations: ['{folder}/ui/{name}', '{parent}/common/{name}'] },
    });
    expect((await client.get('/a')).text).toBe('[found]');
    await expect(startApp(files, { views: { locations: ['../{name}'] } })).rejects.toThrow(
      /view location "\.\.\/\{name\}"/,
    );
  });

  it('the template engine, which mixes with Handlebars', async () => {
    class Save extends Command<void> {
      @Length(1, 5) name = '<Ada>';
    }
    const eta = new Eta();
    const engine: TemplateEngine = {
      extension: '.eta',
      compile(source) {
        const template = eta.compile(source);
        return (model, tools) => eta.render(template, { model, ...tools });
      },
    };
    const files = {
      'a/save/a.ts': slice({ command: Save }),
      'a/save/save.eta': `<h1><%= it.model.name %></h1><%~ it.partial('part') %><%~ it.helper('form', [], {}, () => it.helper('field', ['name'])) %>`,
      'shared/part.hbs': '<p>{{> inner}}</p>',
      'shared/inner.eta': '<%= it.data.lang %>',
      'shared/layout.eta': '<head></head><section><%~ it.data.body %></section>',
    };
    const { client } = await startApp(files, { views: { engine } });
    const page = await client.get('/a/save');
    expect([page.$('section h1').text(), page.$('p').text(), page.$('[name=name]').val()]).toEqual([
      '<Ada>',
      'en',
      '<Ada>',
    ]);
    expect((await client.submit(page, { name: '' })).$('[role=alert]').text()).toBe(
      'Name is required.',
    );
  });
});
