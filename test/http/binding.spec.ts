import { BadRequestException, ValidationPipe } from '@nestjs/common';
import { Command, Query } from '@nestjs/cqrs';
import { Transform, Type } from 'class-transformer';
import * as v from 'class-validator';
import { Binder, IsDateOnly, IsFile, IsMoney, IsTimeOnly, NotBound } from 'nestjs-feature-folders';
import { ADAPTERS, slice, startApp } from '../support/app.js';
import { type Client, FORM, SCRIPT } from '../support/client.js';

enum Level {
  Low,
  High,
}

class Range {
  @v.IsInt() min: number;
  @v.IsOptional() @v.IsInt() max?: number;
}

class Sku {
  constructor(readonly code: string) {}
}

@Binder(Sku)
class SkuBinder {
  parse(input: unknown) {
    if (input === 'retired') throw new BadRequestException('That article is retired.');
    return /^[a-z]\d$/i.test(String(input)) ? new Sku(String(input).toUpperCase()) : undefined;
  }
  format(sku: Sku) {
    return sku.code;
  }
}

class Search extends Query<object> {
  @v.IsOptional() @v.IsBoolean() archived?: boolean;
  @v.IsOptional() @v.IsDate() shippedAfter?: Date;
  page = 1;
  @v.IsOptional() @v.IsInt({ each: true }) genres?: number[];
  @v.IsOptional() @v.IsString({ each: true }) tags?: string[];
  @v.IsOptional() @v.ValidateNested() range?: Range;
  @v.IsOptional() @v.IsObject() @Type(() => Number) prices?: Record<string, number>;
  @v.IsOptional() @v.IsEnum(Level) level?: Level;
  @v.IsOptional() @v.IsIn(['draft', 'sent']) state?: string;
  @v.IsOptional() @v.IsNumber() ratio?: number;
  @v.IsOptional() big?: bigint;
  @v.IsOptional() @IsTimeOnly() opens?: string;
  @v.IsOptional() @IsDateOnly() day?: string;
  @v.IsOptional() sku?: Sku;
  @v.IsOptional()
  @Transform(({ value }) => value.split(','))
  @v.IsInt({ each: true })
  csv?: number[];
  @v.IsOptional() @Type(() => Number) @Transform(({ value }) => value * 100) cents?: number;
}

class Address {
  @v.Length(1, 20) street: string;
}

class Save extends Command<object> {
  @v.IsInt() credits: number;
  @v.IsOptional() @v.IsInt() bonus?: number | null;
  @v.IsOptional() @v.IsUrl() homepage?: string | null;
  @v.IsBoolean() active: boolean = true;
  @v.IsInt({ each: true }) ids: number[] = [7];
  @v.IsOptional() @v.MaxLength(3, { each: true }) names?: string[];
  @v.IsOptional() @v.IsBoolean({ each: true }) keep?: boolean[];
  @v.IsOptional() @v.IsDateString() hiredOn?: string;
  @v.IsOptional() @IsMoney() price?: number;
  @v.IsOptional() @v.IsDate() at?: Date;
  @v.IsOptional() big?: bigint;
  @v.IsOptional() @Type(() => Address) stops?: Address[];
  @v.IsOptional() @v.IsString() note?: string;
  @NotBound() ownerId = 1;
}

class Move extends Command<object> {
  @v.ValidateNested() @Type(() => Address) address: Address;
}

class Upload extends Command<object> {
  @IsFile({ maxSize: 10, types: ['image/*'] }) photo: File;
  @v.IsOptional() @IsFile({ types: ['.csv'] }, { each: true }) sheets?: File[];
  @v.IsInt() count: number;
}

class GetTrack extends Query<object> {
  @v.IsInt() id: number;
}

class EditTrack extends Command<object> {
  @v.IsInt() id: number;
  @v.Length(1, 20) name: string;
  @v.IsOptional() @v.IsString() composer: string | null;
  @v.IsBoolean() live: boolean;
  @v.ValidateNested() range: Range;
  @v.IsObject() @Type(() => Number) prices: Record<string, number>;
  @v.IsInt({ each: true }) ids: number[];
}

class Empty extends Query<object> {}

const TRACK = {
  id: 1,
  name: 'Old',
  composer: 'Bach',
  live: true,
  range: { min: 1, max: 5 },
  prices: { eur: 1, usd: 2 },
  ids: [1, 2],
};
let saved: Save[] = [];

const files = {
  'shared/sku.ts': [SkuBinder],
  'things/index/a.ts': slice({ query: Search, page: false }),
  'things/save/a.ts': slice(
    { command: Save },
    undefined,
    (command) => (saved.push(command), command),
  ),
  'things/move/a.ts': slice({ command: Move }),
  'things/empty/a.ts': slice({ query: Empty, page: false }, () => ({ ran: true })),
  'things/upload/a.ts': slice({ command: Upload }, undefined, async ({ photo, sheets, count }) => ({
    photo: [photo.name, photo.type, await photo.text()],
    sheets: sheets?.map(({ name }) => name),
    count,
  })),
  'tracks/edit/a.ts': slice({ query: GetTrack, command: EditTrack, page: false }, () => TRACK),
};

describe.each([...ADAPTERS, 'express with a ValidationPipe'] as const)('binding on %s', (name) => {
  let client: Client;
  const search = (query: string) => client.get(`/api/things?${query}`);
  const post = async (form: string) => {
    const answer = await client.post('/things/save', form, SCRIPT);
    return answer.status === 200 ? saved.at(-1) : answer.body.errors;
  };

  beforeAll(async () => {
    const adapter = ADAPTERS.find((each) => each === name);
    const pipe = new ValidationPipe({
      whitelist: true,
      forbidNonWhitelisted: true,
      transform: true,
    });
    const limits = { bodySize: 200_000, uploadSize: 1000, fields: 5000 };
    ({ client } = await startApp(files, {
      adapter,
      limits,
      timeZone: 'Europe/Zurich',
      setUp: (app) => adapter ?? app.useGlobalPipes(pipe),
    }));
  });
  beforeEach(() => (saved = []));

  it.each([
    ['', {}],
    ['archived=false', { archived: false }],
    ['archived=%20TRUE', { archived: true }],
    ['archived=on&archived=on', { archived: true }],
    ['shippedAfter=&page=&genres=', { genres: [] }],
    ['shippedAfter=2024-03-01T10:00+02:00', { shippedAfter: '2024-03-01T08:00:00.000Z' }],
    ['shippedAfter=2024-07-01T10:00', { shippedAfter: '2024-07-01T08:00:00.000Z' }],
    ['genres=3', { genres: [3] }],
    ['genres=3&genres=1', { genres: [3, 1] }],
    ['tags[]=a&tags[]=b&range[min]=2', { tags: ['a', 'b'], range: { min: 2 } }],
    ['range.min=2', { range: { min: 2 } }],
    ['tags=100%&tags=a%2Bb+c', { tags: ['100%', 'a+b c'] }],
    ['prices[eur]=2&prices[usd]=3', { prices: { eur: 2, usd: 3 } }],
    ['level=1&state=SENT', { level: 1, state: 'sent' }],
    ['ratio=%20%2B1.50', { ratio: 1.5 }],
    ['ratio=−１２', { ratio: -12 }],
    ['big=9007199254740993', { big: '9007199254740993' }],
    ['opens=9:05&day=2024-03-01T00:00:00.000Z', { opens: '09:05', day: '2024-03-01' }],
    ['sku=a1', { sku: 'A1' }],
    ['csv=1,2&cents=1.5', { csv: [1, 2], cents: 150 }],
    ['other=1&__proto__[page]=2&constructor[prototype][x]=1&prices[__proto__]=1', {}],
  ])('binds ?%s', async (query, expected) => {
    expect((await search(query)).body).toEqual({ page: 1, ...expected });
  });

  it.each([
    ['archived=maybe', 'archived', 'Archived must be true or false.'],
    ['page=abc', 'page', 'Page must be a number.'],
    ['page=0x10', 'page', 'Page must be a number.'],
    ['page=1&page=2', 'page', 'Page takes one value, but got several.'],
    ['page[a]=1', 'page', 'Page must be a number.'],
    [
      'ratio=1,234',
      'ratio',
      'Ratio must have a point before its decimals, and no other separator.',
    ],
    ['ratio=1e999', 'ratio', 'Ratio has more digits than a number can hold.'],
    ['genres=9007199254740993', 'genres[0]', 'Genres has more digits than a number can hold.'],
    ['genres=1&genres=1.5', 'genres[1]', 'Genres must be a whole number.'],
    ['genres[99999999]=1', 'genres', 'Genres must have at most 10000 entries.'],
    ['tags[][x]=1', 'tags', 'Tags must be a list.'],
    ['tags=a%00', 'tags[0]', 'Tags has a character that cannot be stored.'],
    ['range[max]=1', 'range.min', 'Min is required.'],
    ['range=1', 'range', 'Range must be a set of named values.'],
    ['prices[eur]=x', 'prices[eur]', 'Prices must be a number.'],
    ['state=lost', 'state', 'State must be one of: draft, sent.'],
    ['day=01/02/2024', 'day', 'Day must be a real date, written YYYY-MM-DD.'],
    ['day=2024-03-01T23:00:00Z', 'day', 'Day takes a date with no time, written YYYY-MM-DD.'],
    [
      'shippedAfter=2024-03-31T02:30',
      'shippedAfter',
      'Shipped after is a time that the change to summer time skips.',
    ],
    ['sku=nope', 'sku', 'Sku is not valid.'],
    ['sku=retired', 'sku', 'That article is retired.'],
    ['csv=1&csv=2', 'csv', 'Csv is not valid.'],
  ])('refuses ?%s', async (query, path, message) => {
    const { status, body } = await search(query);
    expect([status, body.errors]).toEqual([400, { [path]: [message] }]);
  });

  it('never makes 0 of an empty number, and takes an emptied optional field as null', async () => {
    expect(await post('credits=')).toEqual({ credits: ['Credits is required.'] });
    expect(await post('credits=1&bonus=&homepage=')).toMatchObject({ bonus: null, homepage: null });
  });

  it('takes an unticked box as false and an empty multi-select as an empty list', async () => {
    expect(await post('credits=1')).toMatchObject({ active: false, ids: [], bonus: undefined });
    expect(await post('credits=1&active=false&active=true')).toMatchObject({ active: true });
  });

  it('keeps the defaults of what JSON leaves out', async () => {
    const { body } = await client.json('POST', '/api/things/save', { credits: '5' });
    expect(body).toEqual({ credits: 5, active: true, ids: [7], ownerId: 1 });
  });

  it('binds 150 indexed items in order, and a form of 3,000 fields', async () => {
    const numbers = (length: number) => Array.from({ length }, (_, index) => index + 1);
    const indexed = (name: string, length: number) =>
      numbers(length)
        .map((number) => `${name}[${number - 1}]=${number}`)
        .reverse()
        .join('&');
    expect((await search(indexed('genres', 150))).body.genres).toEqual(numbers(150));
    expect((await post(`credits=1&${indexed('ids', 3000)}`)).ids).toEqual(numbers(3000));
  });

  it('keeps a tick and an error with their row', async () => {
    expect((await post('credits=1&names[0]=a&names[1]=b&keep[1]=true')).keep).toEqual([
      false,
      true,
    ]);
    expect(Object.keys(await post('credits=1&names[0]=a&names[1]=long&keep[1]=x'))).toEqual([
      'keep[1]',
      'names[1]',
    ]);
    expect(await post('credits=1&stops[0].street=a&stops[5][street]=')).toEqual({
      'stops[5].street': ['Street is required.'],
    });
  });

  it('reports errors of type and of rule at once, and runs no handler', async () => {
    const errors = await post('credits=x&hiredOn=2024-02-30&homepage=no url&price=1.005');
    expect(errors).toEqual({
      credits: ['Credits must be a whole number.'],
      hiredOn: ['Hired on must be a real date, written YYYY-MM-DD.'],
      homepage: ['Homepage must be a web address.'],
      price: ['Price must be an amount with at most 2 decimals.'],
    });
    expect(saved).toEqual([]);
  });

  it('refuses what JSON leaves ambiguous', async () => {
    const text =
      '{"credits":1,"at":"2024-03-01T10:00","big":9007199254740993,"note":5,"active":null}';
    const { body } = await client.send('POST', '/api/things/save', text, {
      'content-type': 'application/json',
    });
    expect(body.errors).toEqual({
      at: ['At must say its time zone, such as Z or +01:00.'],
      big: ['Big is too large for a JSON number; send it as text.'],
      note: ['Note must be text.'],
      active: ['Active is required.'],
    });
  });

  it('requires a nested object', async () => {
    const { body } = await client.json('POST', '/api/things/move', {});
    expect(body.errors).toEqual({ address: ['Address is required.'] });
  });

  it('binds only declared fields', async () => {
    await post('credits=1&ownerId=9&admin=true&__proto__[note]=x');
    await client.json('POST', '/api/things/save', { credits: 1, ownerId: 9, admin: true });
    for (const command of saved) {
      expect(command).toBeInstanceOf(Save);
      expect(command).toMatchObject({ ownerId: 1, note: undefined });
      expect(command).not.toHaveProperty('admin');
    }
    expect(saved).toHaveLength(2);
  });

  it('runs the handler of a query with no fields', async () => {
    expect((await client.get('/api/things/empty')).body).toEqual({ ran: true });
  });

  it.each([
    [{ name: 'x', id: 9 }, { name: 'x' }],
    [
      { composer: null, ids: [3] },
      { composer: null, ids: [3] },
    ],
    [
      { range: { max: null }, prices: { eur: null, chf: 3 } },
      { range: { min: 1, max: null }, prices: { usd: 2, chf: 3 } },
    ],
  ])('merges the patch %j', async (patch, changed) => {
    for (const type of ['application/json', 'application/merge-patch+json']) {
      const { body } = await client.json('PATCH', '/api/tracks/1', patch, { 'content-type': type });
      expect(body).toEqual({ ...TRACK, ...changed });
    }
  });

  it('patches with a form without clearing what it leaves out', async () => {
    expect((await client.send('PATCH', '/api/tracks/1', 'name=x', FORM)).body).toEqual({
      ...TRACK,
      name: 'x',
    });
  });

  it.each([
    ['application/json', '{"credits":', 400, /JSON/],
    ['application/json', '[1]', 400, /must be a JSON object/],
    ['text/plain', '{"credits":1}', 415, /text\/plain/],
    ['application/xml', '<a/>', 415, /application\/xml/],
    [FORM['content-type'], '{"credits":1}', 415, /is JSON/],
    [FORM['content-type'], 'credits=1&note=%E9', 400, /"note" is not encoded as UTF-8/],
    [`${FORM['content-type']}; charset=shift_jis`, 'credits=1', 415, /shift_jis/],
    [FORM['content-type'], `note=${'x'.repeat(200_001)}`, 413, /200000 bytes/],
    [FORM['content-type'], 'a=1&'.repeat(5001), 400, /5000 fields/],
    [FORM['content-type'], `a${'[a]'.repeat(40)}=1`, 400, /32 levels/],
    ['multipart/form-data', 'x', 400, /no boundary/],
    [
      'multipart/form-data; boundary=b',
      '--b\r\nContent-Disposition: form-data; name="credits"\r\n\r\n1',
      400,
      /cut short/,
    ],
  ])('names what is wrong with a body of %s (%#)', async (type, text, status, cause) => {
    const answer = await client.send('POST', '/api/things/save', text, { 'content-type': type });
    expect(answer.headers.get('content-type')).toMatch(/^application\/problem\+json/);
    expect(answer.body).toMatchObject({ status, detail: expect.stringMatching(cause) });
    expect(saved).toEqual([]);
  });

  it('reads a form in Latin-1 if it says so', async () => {
    const headers = { 'content-type': `${FORM['content-type']}; charset=ISO-8859-1` };
    expect(
      (await client.send('POST', '/api/things/save', 'credits=1&note=%E9', headers)).body.note,
    ).toBe('é');
  });

  describe('uploads', () => {
    const upload = (photo: File, ...sheets: File[]) => {
      const data = new FormData();
      data.append('count', '2');
      data.append('photo', photo);
      for (const sheet of sheets) data.append('sheets', sheet);
      return client.send('POST', '/api/things/upload', data);
    };
    const png = (text: string) => new File([text], 'größe.png', { type: 'image/png' });

    it('binds files beside the other fields', async () => {
      const { body } = await upload(png('abc'), new File(['1'], 'a.CSV'));
      expect(body).toEqual({
        photo: ['größe.png', 'image/png', 'abc'],
        sheets: ['a.CSV'],
        count: 2,
      });
    });

    it('holds them to their rules', async () => {
      const { body } = await upload(
        png('x'.repeat(11)),
        new File(['1'], 'a.csv'),
        new File(['1'], 'b.exe'),
      );
      expect(body.errors).toEqual({
        photo: ['Photo must be at most 10 bytes.'],
        'sheets[1]': ['Sheets must be a file of type .csv.'],
      });
    });

    it('takes an input with no file chosen as absent', async () => {
      expect((await upload(new File([], ''))).body.errors).toEqual({
        photo: ['Photo is required.'],
      });
    });

    it('stops reading past the limit', async () => {
      expect((await upload(png('x'.repeat(5000)))).body).toMatchObject({
        status: 413,
        detail: expect.stringContaining('1000 bytes'),
      });
    });
  });
});
