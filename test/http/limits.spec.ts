import { Body, Controller, Post, Req } from '@nestjs/common';
import { Command } from '@nestjs/cqrs';
import { Type } from 'class-transformer';
import * as v from 'class-validator';
import { Feature, IsFile } from 'nestjs-feature-folders';
import { DbModule } from 'nestjs-feature-folders/typeorm';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { ADAPTERS, handler, slice, startApp } from '../support/app.js';
import { type Client, FORM } from '../support/client.js';

class Row {
  @v.IsInt() size: number;
}

class Save extends Command<object> {
  @v.IsOptional() @v.IsString() note?: string;
  @v.IsOptional() @Type(() => Row) rows?: Row[];
  @v.IsOptional() @v.IsObject() @Type(() => Number) prices?: Record<string, number>;
  @v.IsOptional() @IsFile() file?: File;
}

class Hook extends Command<void> {}

@Feature({ command: Hook, page: false })
class HookController {
  action(_command: Hook, @Req() { rawBody, body, headers }: any) {
    return { raw: String(rawBody), keys: Object.keys(body), type: headers['content-type'] };
  }
}

@Controller('plain')
class PlainController {
  @Post() post(@Body() { note }: Save) {
    return { length: note!.length };
  }
}

const files = {
  'a/save/a.ts': slice({ command: Save }, undefined, ({ note }) => ({ length: note?.length })),
  'a/save/save.hbs': '{{#form}}{{field "rows"}}{{/form}}',
  'a/hook/a.ts': [HookController, handler(Hook, () => undefined)],
};
const limits = {
  bodySize: 1_500_000,
  values: 40,
  fields: 30,
  depth: 4,
  listLength: 5,
  formRows: 3,
  uploadSize: 50,
};
const JSON_TYPE = { 'content-type': 'application/json' };
const noteOf = (bytes: number) => `{"note":"${'x'.repeat(bytes - 11)}"}`;

describe.each(ADAPTERS)('limits on %s', (adapter) => {
  let client: Client;
  const save = async (body: RequestInit['body'], headers: object = JSON_TYPE) =>
    (await client.send('POST', '/api/a/save', body, { ...headers })).body;
  const problem = (status: number, text: string) => ({
    status,
    detail: expect.stringContaining(text),
  });

  beforeAll(async () => {
    const own =
      adapter === 'fastify' ? ['application/json', { bodyLimit: 300 }] : ['json', { limit: 300 }];
    const setUp = (app: any) => app.useBodyParser(...own);
    const module = { controllers: [PlainController] };
    ({ client } = await startApp(files, { adapter, limits, module, setUp }));
  });

  it("holds a slice's JSON to our limit, to the byte, and other routes to the app's", async () => {
    expect(await save(noteOf(1_500_000))).toEqual({ length: 1_499_989 });
    expect(await save(noteOf(1_500_001))).toMatchObject(problem(413, '1500000 bytes'));
    const plain = (bytes: number) => client.send('POST', '/plain', noteOf(bytes), JSON_TYPE);
    expect([(await plain(300)).status, (await plain(301)).status]).toEqual([201, 413]);
  });

  it('says the same to a client on another site, which the CORS rules let in', async () => {
    const headers = { ...JSON_TYPE, origin: 'https://example.com' };
    expect(await save(noteOf(1_500_001), headers)).toMatchObject({ status: 413 });
    expect(await save('{', headers)).toMatchObject(problem(400, 'not valid JSON'));
  });

  it.each([
    ['gzip', gzipSync],
    ['deflate', deflateSync],
    ['br', (text: string) => brotliCompressSync(text, { params: { 1: 1 } })],
  ])('expands %s, up to the limit', async (coding, compress) => {
    const headers = { ...JSON_TYPE, 'content-encoding': coding };
    expect(await save(compress(noteOf(20)), headers)).toEqual({ length: 9 });
    expect(await save(compress(noteOf(1_500_001)), headers)).toMatchObject(
      problem(413, 'expanded'),
    );
    expect(await save(noteOf(20), headers)).toMatchObject(problem(400, `not valid ${coding}`));
  });

  it('leaves the bytes, the body and the headers for guards, with no __proto__', async () => {
    const raw = '{ "a": 1,  "__proto__": {}, "\\u005f_proto__": {} }';
    const { body } = await client.send('POST', '/api/a/hook', raw, JSON_TYPE);
    expect(body).toEqual({ raw, keys: ['a'], type: 'application/json' });
  });

  it('takes a byte order mark, and no body at all', async () => {
    expect(await save(`\uFEFF${noteOf(12)}`)).toEqual({ length: 1 });
    expect(await save(undefined)).toEqual({});
  });

  it.each([
    [{ other: [[[1]]] }, { other: [[[[1]]]] }, '4 levels'],
    [{ other: Array(39).fill(0) }, { other: Array(40).fill(0) }, '40 values'],
    [{ rows: Array(5).fill({ size: 1 }) }, { rows: Array(6).fill({ size: 1 }) }, '5 entries'],
    [{ prices: { ...Array(5).fill(1) } }, { prices: { ...Array(6).fill(1) } }, '5 entries'],
  ])('takes %j and no more', async (most, more, text) => {
    expect(await save(JSON.stringify(most))).toEqual({});
    expect(await save(JSON.stringify(more))).toMatchObject(problem(400, text));
  });

  it.each([
    ['a&'.repeat(30), 'a&'.repeat(31), '30 fields'],
    ['a.b.c.d', 'a.b.c.d.e', '4 levels'],
    ['rows[4].size=1', 'rows[5].size=1', '5 entries'],
  ])('takes %s and no more, in a form and in a query string', async (most, more, text) => {
    const inQuery = async (query: string) =>
      (await client.send('POST', `/api/a/save?${query}`)).body;
    for (const send of [(form: string) => save(form, FORM), inQuery]) {
      expect(await send(most)).toEqual({});
      expect(await send(more)).toMatchObject(problem(400, text));
    }
  });

  it('takes files up to the limit', async () => {
    const upload = (size: number) => {
      const data = new FormData();
      data.append('file', new File(['x'.repeat(size)], 'a'));
      return save(data, {});
    };
    expect(await upload(50)).toEqual({});
    expect(await upload(51)).toMatchObject(problem(413, '50 bytes'));
  });

  it('saves more rows than it would show again', async () => {
    const post = (count: number, size: string) =>
      client.post(
        '/a/save',
        Array.from({ length: count }, (_, n) => `rows[${n}].size=${size}`).join('&'),
      );
    expect((await post(3, 'x')).$('[value=x]')).toHaveLength(3);
    expect((await post(4, 'x')).text).toMatch(/must be a whole number.*more than 3 rows/s);
    expect((await post(4, '1')).status).toBe(303);
  });
});

it.each([0, 1.5, NaN, '100'])('does not start with a limit of %p', async (value: any) => {
  await expect(startApp({}, { limits: { values: value } })).rejects.toThrow(/limits\.values/);
  expect(() => DbModule.forRoot({ maxPageSize: value })).toThrow(/maxPageSize/);
});
