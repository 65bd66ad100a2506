import { Command, Query } from '@nestjs/cqrs';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, IsString, Length } from 'class-validator';
import { Choices, NotBound } from 'nestjs-feature-folders';
import { ADAPTERS, slice, startApp } from '../support/app.js';

class Row {
  @Length(1, 3) firstName: string;
}
class Import extends Command<object> {
  @Type(() => Row) newRows: Row[];
}
class Describe extends Query<object> {}

test.each(ADAPTERS)(
  'on %s, a body may be an array, and a query may take OPTIONS',
  async (adapter) => {
    const api = { body: 'newRows', naming: 'snake_case' } as const;
    const files = {
      'a/import/a.ts': slice({ command: Import, page: false, api }),
      'a/index/a.ts': slice({ query: Describe, page: false, api: { method: 'OPTIONS' } }, () => ({
        ok: 1,
      })),
    };
    const { client } = await startApp(files, { adapter });
    const post = async (body: unknown) => (await client.json('POST', '/api/a/import', body)).body;
    expect(await post([{ first_name: 'Jo' }])).toEqual({ new_rows: [{ first_name: 'Jo' }] });
    expect(Object.keys((await post([{ first_name: 'Jo' }, {}])).errors)).toEqual([
      '[1].first_name',
    ]);
    expect((await post({ new_rows: [] })).detail).toBe('The body must be a JSON array.');
    expect((await client.send('OPTIONS', '/api/a')).body).toEqual({ ok: 1 });
    expect((await client.get('/api/a')).status).toBe(404);
  },
);

test('api.body must name a list', async () => {
  const files = { 'a/import/a.ts': slice({ command: Import, page: false, api: { body: 'rows' } }) };
  await expect(startApp(files)).rejects.toThrow('has api.body "rows", but its command has no list');
});

test('selects with more choices than a page search, and share two queries', async () => {
  class FindTracks extends Query<object> {
    @IsOptional() @IsString() search?: string;
    @IsOptional() @IsInt({ each: true }) chosen?: number[];
    @NotBound() shop = 'none';
  }
  class Show extends Query<object> {
    @NotBound() shop = 'north';
  }
  class Save extends Command<void> {
    @Choices(() => FindTracks) @IsInt() first: number;
    @Choices(() => FindTracks) @IsInt({ each: true }) others: number[];
  }
  const asked: FindTracks[] = [];
  const find = (query: FindTracks) => {
    asked.push(query);
    const items = (query.chosen ?? [1]).map((value) => ({ value, label: `Track ${value}` }));
    return { items, hasNext: !query.chosen };
  };
  const { client } = await startApp({
    'tracks/find/a.ts': slice({ query: FindTracks, page: false }, find),
    'a/show/a.ts': slice({ query: Show, command: Save }, () => ({ first: 7, others: [8, 7] })),
    'a/show/show.hbs': '{{#form}}{{field "first"}}{{field "others"}}{{/form}}',
  });
  const { $ } = await client.get('/a/show');
  expect([...$('choice-search')].map((one) => [one.attribs['data-url'], $(one).text()])).toEqual([
    ['/api/tracks/find', 'Track 7'],
    ['/api/tracks/find', 'Track 8Track 7'],
  ]);
  expect(asked).toMatchObject([{ shop: 'north' }, { shop: 'north', chosen: [7, 8] }]);
  const refused = await client.submit('/a/show', { first: 'x' });
  expect([refused.status, refused.$('[name=first]').val()]).toEqual([400, 'x']);
});
