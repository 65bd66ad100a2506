import { Command, Query } from '@nestjs/cqrs';
import { load } from 'cheerio';
import { IsBoolean, IsInt, IsNumber, IsOptional, IsString, Length } from 'class-validator';
import fc from 'fast-check';
import { IsMoney } from 'nestjs-feature-folders';
import { slice, startApp } from '../support/app.js';

class Show extends Query<object> {
  @IsOptional() @IsString() cursor?: string;
  sort = 'name';
  page = 1;
}

class Item extends Command<void> {
  @Length(1, 20) name: string;
  @IsOptional() @IsString() remark1?: string | null;
  @IsInt() year: number;
  @IsNumber() weight: number;
  @IsMoney({ currency: 'EUR' }) price: number;
  @IsBoolean() active: boolean;
  @IsOptional() @IsBoolean() listed?: boolean | null;
}

const FIELDS = ['name', 'remark1', 'year', 'weight', 'price', 'active', 'listed'];
const each = (write: (name: string) => string) => FIELDS.map(write).join('|');

let model: object;

/** Renders each template over the same model. */
async function serve(...templates: string[]) {
  const { client } = await startApp({
    'a/show/a.ts': slice({ query: Show, command: Item }, () => model),
    'shared/layout.hbs': '{{{@body}}}',
    'a/show/show.hbs': templates.join('<hr>'),
  });
  return async (given: object, search = '') => {
    model = given;
    const { status, text } = await client.get(`/a/show${search}`);
    expect(status).toBe(200);
    return text.split('<hr>');
  };
}

test('planned cells and fields are written as any others are', async () => {
  // An option that changes nothing, or a path, takes a helper the long way.
  const render = await serve(
    each((name) => `{{#with item}}{{display "${name}"}}{{/with}}`),
    each((name) => `{{display "item.${name}"}}`),
    `{{#with item}}{{#form}}<hr>${each((name) => `{{field "${name}"}}`)}`,
    `${each((name) => `{{field "${name}" title=null}}`)}<hr>{{/form}}{{/with}}`,
  );
  const text = fc.string({ unit: fc.constantFrom(...'a1 "<=&\n\r\u2028é'), maxLength: 4 });
  const number = fc.oneof(fc.integer(), fc.double(), fc.constantFrom(-0, 0.5, 1234.5));
  const odd = fc.constantFrom(null, undefined, '12', 7, true);
  const [texts, numbers, flags] = [text, number, fc.boolean()].map((usual) =>
    fc.oneof({ arbitrary: usual as fc.Arbitrary<unknown>, weight: 5 }, odd),
  );
  const values = fc.record({
    name: texts,
    remark1: texts,
    year: numbers,
    weight: numbers,
    price: numbers,
    active: flags,
    listed: flags,
  });
  const property = fc.asyncProperty(values, async (given) => {
    const parts = await render({ item: Object.assign(new Item(), given) });
    expect(parts[0]).toBe(parts[1]);
    expect(parts[3]).toBe(parts[4]);
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test.each([
  ["it's&co/:key", 'key=key'],
  ['plain/:key/:other', 'key=key other=other'],
  ["it's/:key{/:other}", 'key=key other=other'],
  ["it's/:key{/:other}", 'key=key other=""'],
  ['plain/:key', 'key=key other=other'],
])('a link to %s with %s is written as one with attributes is', async (path, given) => {
  class Find extends Query<object> {
    @IsOptional() @IsString() key?: string;
    @IsOptional() @IsString() other?: string;
  }
  const { client } = await startApp({
    'a/find/a.ts': slice({ query: Find, path, view: false }),
    'a/show/a.ts': slice({ query: Show }, () => model),
    'shared/layout.hbs': '{{{@body}}}',
    'a/show/show.hbs': ['', 'title=null']
      .map((more) => `{{link "Go" to="a/find" ${given} ${more}}}`)
      .join('<hr>'),
  });
  const text = fc.string({ unit: fc.constantFrom(...'a "\'<=&/?%é'), minLength: 1, maxLength: 4 });
  const value = fc.oneof(text, fc.integer(), fc.double(), fc.boolean());
  const property = fc.asyncProperty(fc.record({ key: value, other: value }), async (values) => {
    model = values;
    const [plain, general] = (await client.get('/a/show')).text.split('<hr>');
    expect(plain).toMatch(/^<a href="\/[^"'<]+">Go<\/a>$/);
    expect(plain).toBe(general);
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('the pager takes pages with no total, and sorting drops a cursor', async () => {
  const render = await serve('{{pager this}}', '{{sortLink "id"}}{{#form method="get"}}{{/form}}');
  const linksOf = async (page: object, search?: string) => {
    const $ = load((await render(page, search))[0]);
    return [...$('a')].map((a) => `${$(a).text()} ${a.attribs.href}`);
  };
  expect(await linksOf({ page: 2, hasNext: true })).toEqual([
    'Previous /a/show?page=1',
    'Next /a/show?page=3',
  ]);
  expect(await linksOf({ page: 1, hasNext: false })).toEqual([]);
  const page = { nextCursor: null, previousCursor: 'p' };
  expect(await linksOf(page, '?cursor=c&sort=id')).toEqual(['Previous /a/show?sort=id&cursor=p']);
  expect(await linksOf({ nextCursor: 'n', previousCursor: null })).toEqual([
    'Next /a/show?cursor=n',
  ]);
  expect((await render(page, '?cursor=c'))[1]).not.toContain('cursor');
});
