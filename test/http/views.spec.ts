import { Controller, Get, Render } from '@nestjs/common';
import { Query } from '@nestjs/cqrs';
import { IsOptional, IsString } from 'class-validator';
import {
  Feature,
  html,
  LayoutData,
  view,
  ViewHelper,
  type ViewHelperOptions,
} from 'nestjs-feature-folders';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  ADAPTERS,
  type AppOptions,
  controller,
  type Files,
  handler,
  slice,
  startApp,
  writeFiles,
} from '../support/app.js';
import { eventually } from '../support/eventually.js';

class Show extends Query<object> {
  @IsOptional() @IsString() search?: string;
  sort = 'name';
  page = 1;
}

/** Serves `shop/users/show`, with no layout unless the files have one. */
async function serveView(files: Files, model: object = {}, options?: AppOptions) {
  const all = {
    'shop/users/show/a.ts': slice({ query: Show }, () => model),
    'shared/layout.hbs': '{{{@body}}}',
    ...files,
  };
  const started = await startApp(all, options);
  return { ...started, open: (search = '') => started.client.get(`/shop/users/show${search}`) };
}

const VIEW = 'shop/users/show/show.hbs';
const render = async (files: Files, model?: object) =>
  (await (await serveView(files, model)).open()).text;

it('seeks a view from the nearest place to the farthest, and sees each change', async () => {
  const places = [
    VIEW,
    'shop/users/show/view.hbs',
    'shop/users/shared/show.hbs',
    'shop/shared/show.hbs',
    'shared/show.hbs',
    '../views/shop/users/show.hbs',
    '../../views/shared/show.hbs',
  ];
  const { open, root } = await serveView(Object.fromEntries(places.map((place) => [place, place])));
  for (const place of places) {
    await eventually(async () => expect((await open()).text).toBe(place));
    rmSync(join(root, place));
  }
  writeFiles({ [VIEW]: '{{> parts/new}}', 'shop/users/show/parts/new.hbs': 'again' }, root);
  await eventually(async () => expect((await open()).text).toBe('again'));
});

it('reads no file again when reloading is off', async () => {
  const { open, root } = await serveView({ [VIEW]: 'first' }, {}, { views: { reload: false } });
  rmSync(root, { recursive: true });
  expect((await open()).text).toBe('first');
});

it('wraps a nested slice in the nearest layout, which nests and uses a shared partial', async () => {
  const page = await render({
    [VIEW]: '{{title "A <" "b"}}{{#section "side"}}one {{/section}}{{> more}}body',
    'shop/users/show/more.hbs': '{{#section "side"}}two{{/section}}',
    'shop/shared/layout.hbs': '{{layout "layout"}}[{{> menu}} {{{@body}}}]',
    'shared/menu.hbs': 'menu',
    'shared/layout.hbs':
      '{{@title}}|{{{@body}}}|{{renderSection "side"}}|{{#renderSection "foot"}}none{{/renderSection}}',
  });
  expect(page).toBe('A &lt; b|[menu body]|one two|none');
});

it.each([
  ['{{layout "wide"}}x', 'wide x'],
  ['{{layout false}}x', 'x'],
  ['{{layout "none"}}x', 'x'],
  ['{{layout null}}x', 'x'],
])('picks the layout by %s', async (source, expected) => {
  expect(
    await render({
      [VIEW]: source,
      'shared/wide.hbs': 'wide {{{@body}}}',
      'shared/layout.hbs': 'usual',
    }),
  ).toBe(expected);
});

it('finds partials by relative, rooted and computed names, and keeps inline and block partials', async () => {
  const files = {
    [VIEW]:
      '{{> ./parts/a}} {{> "~/lib/c"}} {{> (lookup this "which")}} {{#*inline "own"}}own{{/inline}}{{> own}} {{#> frame}}in{{/frame}} {{#> absent}}fallback{{/absent}}',
    'shop/users/show/parts/a.hbs': 'a{{> ./b}}',
    'shop/users/show/parts/b.hbs': 'b',
    'lib/c.hbs': 'c',
    'shared/d.hbs': 'd',
    'shared/frame.hbs': '({{> @partial-block}})',
  };
  expect(await render(files, { which: 'd' })).toBe('ab c d own (in) fallback');
});

it("shows getters, also a base class's and in a partial, but never the constructor", async () => {
  class Base {
    #name = 'Ada <L>';
    get fullName() {
      return this.#name;
    }
  }
  class Model extends Base {}
  const files = {
    [VIEW]:
      '{{fullName}}|{{> p n=1}}|{{constructor}}{{constructor.name}}{{__proto__}}{{lookup this "constructor"}}',
    'shared/p.hbs': '{{fullName}} {{n}}{{constructor.name}}',
  };
  expect(await render(files, new Model())).toBe('Ada &lt;L&gt;|Ada &lt;L&gt; 1|');
});

it("takes a helper's bare name as the model's field", async () => {
  const model = { title: 'T', url: 'U', label: 'L', link: 'K', form: 'F', errors: ['E'] };
  expect(
    await render(
      { [VIEW]: '{{title}}{{url}}{{label}}{{link}}{{form}}{{#each errors}}{{this}}{{/each}}' },
      model,
    ),
  ).toBe('TULKFE');
});

it.each([
  ['a BOM', (text: string) => `\uFEFF${text}`],
  ['CRLF', (text: string) => text.replaceAll('\n', '\r\n')],
  ['UTF-16', (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
])('gives the same page from files saved with %s', async (_name, save) => {
  const files = {
    [VIEW]: save('{{#if a}}\n{{> p}}\n{{/if}}\n'),
    'shared/p.hbs': save('é\n'),
    'shared/layout.hbs': save('<!doctype html>\n{{{@body}}}'),
  };
  expect(await render(files, { a: 1 })).toBe('<!doctype html>\né\n');
});

it('reads nothing outside the view folders for a name from a request', async () => {
  @Feature({ query: Show, view: false })
  class Picks {
    action({ search }: Show) {
      return view(search!);
    }
  }
  const { client } = await startApp({
    'a/b/a.ts': [Picks, handler(Show, () => 1)],
    '../secret.hbs': 'SECRET',
    'a/b/ok.hbs': 'fine',
  });
  expect((await client.get('/a/b?search=ok')).text).toContain('fine');
  for (const name of [
    '../../../secret',
    './../../../secret',
    '~/../secret',
    'x/../../../../secret',
    '..\\..\\..\\secret',
  ]) {
    const { status, text } = await client.get(`/a/b?search=${encodeURIComponent(name)}`);
    expect([status, text]).toEqual([500, expect.not.stringContaining('SECRET')]);
  }
});

it("gives templates the app's own helpers and layout data", async () => {
  class Helpers {
    @ViewHelper() shout(text: string, { hash }: ViewHelperOptions) {
      return text.toUpperCase() + hash.end;
    }
    @ViewHelper('card') async wrap({ block }: ViewHelperOptions) {
      await Promise.resolve();
      return html`<div title="${'"'}">${block!()}</div>`;
    }
  }
  @LayoutData()
  class Viewer {
    async load(request: any) {
      return { viewer: { name: request.query.search } };
    }
  }
  const files = {
    'shared/h.ts': [Helpers, Viewer],
    [VIEW]: '{{#card}}{{shout name end="!"}}{{/card}}',
    'shared/layout.hbs': '{{@viewer.name}} {{{@body}}}',
  };
  const { open } = await serveView(files, { name: '<a>' });
  expect((await open('?search=Bo')).text).toBe('Bo <div title="&quot;">&lt;A&gt;!</div>');
});

it('keeps the filters in the pager and the sort links', async () => {
  const source =
    '{{sortLink "Name" by="name"}}{{sortLink "hiredOn"}}{{pager this}}{{#form method="get"}}{{field "search"}}{{/form}}';
  const { open } = await serveView({ [VIEW]: source }, { page: 5, pageCount: 20 });
  const { $ } = await open('?search=a%26%22b&page=5&sort=name&junk=1');
  const links = Object.fromEntries(
    $('a')
      .toArray()
      .map((a) => [$(a).text(), a.attribs.href.replace('/shop/users/show?search=a%26%22b&', '')]),
  );
  expect(links).toEqual({
    'Name ▲': 'sort=-name',
    'Hired on': 'sort=hiredOn',
    Previous: 'sort=name&page=4',
    ...Object.fromEntries([1, 3, 4, 5, 6, 7, 20].map((page) => [page, `sort=name&page=${page}`])),
    Next: 'sort=name&page=6',
  });
  expect($('[aria-current]').text()).toBe('5');
  expect($('form').serializeArray()).toEqual([
    { name: 'search', value: 'a&"b' },
    { name: 'sort', value: 'name' },
  ]);
});

describe.each(ADAPTERS)('on %s', (adapter) => {
  it("adds a slice's script and stylesheet to its page alone, with a hash of their content", async () => {
    const files = {
      [VIEW]: 'x',
      'shop/users/show/show.css': 'a {}',
      'shop/users/show/show.client.js': 'run();',
      'shared/layout.hbs': '<head></head>{{{@body}}}',
      'shared/layout.css': 'body {}',
      'other/index/a.ts': [controller()],
      'other/index/index.hbs': 'y',
    };
    const { open, client, root } = await serveView(files, {}, { adapter });
    const urls = async (page = open()) =>
      (await page)
        .$('head > *')
        .toArray()
        .map(({ attribs }) => attribs.href ?? attribs.src);
    const before = await urls();
    const answers = await Promise.all(before.map((url) => client.get(url)));
    expect(answers.map(({ text }) => text)).toEqual(['body {}', 'a {}', 'run();']);
    expect(answers[2].headers.get('content-type')).toMatch(/^text\/javascript/);
    expect(answers[2].headers.get('cache-control')).toContain('immutable');
    expect(await urls(client.get('/other'))).toEqual([before[0]]);
    expect((await client.get(before[1].replace('.css', '.hbs'))).status).toBe(404);

    writeFileSync(join(root, 'shop/users/show/show.css'), 'b {}');
    await eventually(async () => expect((await urls())[1]).not.toBe(before[1]));
    expect((await client.get(before[1])).headers.get('cache-control')).toBe('no-cache');
  });

  it('gives an ordinary controller the same look-up through @Render', async () => {
    @Controller('users')
    class Users {
      @Get('a') @Render('list') list() {
        return { name: 'flat' };
      }
      @Get('b') @Render('edit') edit() {
        return { name: 'nested' };
      }
    }
    const files = {
      'users/a.ts': [Users],
      'users/list.hbs': '{{name}}',
      'users/edit/edit.hbs': '{{name}}',
      'shared/layout.hbs': '[{{{@body}}}]',
    };
    const { client } = await startApp(files, { adapter });
    expect([(await client.get('/users/a')).text, (await client.get('/users/b')).text]).toEqual([
      '[flat]',
      '[nested]',
    ]);
  });
});

describe('the error page', () => {
  const broken = {
    [VIEW]: 'one\n{{> part}}',
    'shared/part.hbs': 'a\nb\n{{#form}}{{field "<x>"}}{{/form}}\nd',
  };

  it("shows the template's line in development", async () => {
    const { status, $ } = await (await serveView(broken, {}, { development: true })).open();
    expect([status, $('mark').text()]).toEqual([500, '{{#form}}{{field "<x>"}}{{/form}}']);
    expect($('h2').text()).toMatch(/part\.hbs:3$/);
  });

  it('shows the places searched in development', async () => {
    const { $ } = await (
      await serveView(
        { [VIEW]: '{{> (lookup this "name")}}' },
        { name: 'gone' },
        { development: true },
      )
    ).open();
    expect(
      $('li')
        .slice(0, 2)
        .toArray()
        .map((item) => $(item).text()),
    ).toEqual([
      expect.stringMatching(/shop.users.show.gone\.hbs$/),
      expect.stringMatching(/shop.users.shared.gone\.hbs$/),
    ]);
  });

  it('shows neither otherwise, even if the layout is what is broken', async () => {
    const { status, text } = await (
      await serveView({ ...broken, [VIEW]: '', 'shared/layout.hbs': '{{> part}}' })
    ).open();
    expect([status, text]).toEqual([500, expect.stringContaining('Something went wrong')]);
    expect(text).not.toMatch(/hbs|field/);
  });
});

test('a view reads the title that it has set, and each template has its own root', async () => {
  const { client } = await startApp({
    'a/index/a.ts': slice({ query: class extends Query<object> {} }, () => ({
      name: 'Jo',
      rows: [1],
    })),
    'a/index/index.hbs':
      '{{title "Hi" name}}{{@title}}|{{display "name" as="own"}}|{{#each rows}}{{@title}} {{@root.name}}{{/each}}',
    'shared/displays/own.hbs': '{{@root.value}}!',
    'shared/layout.hbs': '{{{@body}}}',
  });
  expect((await client.get('/a')).text).toBe('Hi Jo|Jo!|Hi Jo Jo');
});
