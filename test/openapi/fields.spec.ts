import { StreamableFile } from '@nestjs/common';
import { Command, Query } from '@nestjs/cqrs';
import { ApiHideProperty, ApiProperty, ApiPropertyOptional, ApiSchema } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import * as is from 'class-validator';
import fc from 'fast-check';
import {
  Binder,
  IsDateOnly,
  IsFile,
  IsMoney,
  IsTimeOnly,
  MappingProfile,
  NotBound,
  UseSchema,
} from 'nestjs-feature-folders';
import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { Mappings } from '../../libs/mapping/index.js';
import { slice, startApp } from '../support/app.js';
import type { Client } from '../support/client.js';
import { Contract, documentOf, expectValid } from './contract.js';

enum Size {
  Small,
  Large,
}

class Isbn {
  constructor(readonly digits: string) {}
}

@Binder(Isbn)
class IsbnBinder {
  parse = (input: unknown) => new Isbn(String(input));
  format = (isbn: Isbn) => isbn.digits;
}

class Part {
  @is.IsString() name: string;
  @is.IsOptional() @Type(() => Part) inner?: Part | null;
}

class Kinds extends Command<Kinds> {
  @is.IsEnum(Size) size: Size;
  @is.IsOptional() @is.IsIn(['a', 1]) mixed?: string | number | null;
  @is.IsDate() at: Date;
  @IsDateOnly() day: string;
  @IsTimeOnly() time: string;
  @IsMoney() price: string;
  @is.IsDefined() big: bigint = 5n;
  @is.IsDefined() isbn: Isbn;
  @is.IsObject() @Type(() => Number) prices: Record<string, number>;
  @is.IsObject() extra: object;
  @is.IsString({ each: true }) tags: Set<string> = new Set(['new']);
  @is.IsDefined() part: Part;
  @is.IsUUID() token: string = randomUUID();
  @is.Matches(/^ab$/i) loose: string = 'AB';
  @NotBound() @is.IsInt() ownerId: number = 1;
}

class Limits extends Command<void> {
  @is.MinLength(1) @is.Length(2, 4) @is.MaxLength(9) @is.Matches(/^a/) text: string;
  @is.IsInt() @is.Min(2) @is.IsPositive() @is.Max(6) @is.IsDivisibleBy(2) count: number = 2;
  @is.IsOptional() @is.Min(-1) @is.IsPositive() share?: number | null;
  @is.ArrayMaxSize(2)
  @is.ArrayUnique()
  @is.IsInt({ each: true })
  @is.Min(1, { each: true })
  ids: number[] = [];
}

@UseSchema(
  z.object({
    text: z.string().min(2).max(4).regex(/^a/),
    count: z.int().min(2).max(6).multipleOf(2).default(2),
    share: z.number().positive().nullable(),
    ids: z.array(z.int().min(1)).max(2).optional(),
    opens: z.iso.time().optional(),
    either: z.union([z.literal('all'), z.int()]).optional(),
    place: z.object({ city: z.string().describe('Where.') }).optional(),
  }),
)
class ByZod extends Command<void> {}

@UseSchema(
  z.object({ range: z.object({ min: z.number() }).optional(), since: z.date().optional() }),
)
class Search extends Query<object> {}

class Upload extends Command<StreamableFile> {
  @IsFile({ maxSize: 100, types: ['text/*'] }) file: File;
  @is.IsOptional() part?: Part;
}

@ApiSchema({ name: 'Renamed', description: 'Mine.' })
class Decorated extends Command<void> {
  @ApiProperty({ description: 'A name.', example: 'Ada', maxLength: 3 })
  @is.Length(1, 9)
  name: string;
  @ApiPropertyOptional() @is.IsInt() count: number;
  @ApiProperty({ enum: ['x', 'y'], isArray: true }) @is.IsString({ each: true }) marks: string[];
  @ApiProperty({ type: () => [Part], nullable: true })
  @is.IsOptional()
  @is.IsObject()
  parts: object;
  @ApiHideProperty() @is.IsString() secret: string = '';
}

/** As Swagger's CLI plugin compiles a class. */
class Compiled {
  title: string;
  note?: string | null;
  parts: Part[];
  point: { x: number };

  static _OPENAPI_METADATA_FACTORY() {
    return {
      title: { required: true, type: () => String, description: 'From a comment.' },
      note: { required: false, type: () => String, nullable: true },
      parts: { required: true, type: () => [Part] },
      point: { required: true, type: () => ({ x: { required: true, type: () => Number } }) },
    };
  }
}

class Source {
  @is.IsString() name: string;
  @is.IsOptional() part?: Part;
  @Type(() => Part) parts: Part[];
}

class Target {
  name: string;
  partName: string | null;
  partCount: number;
  parts: Part[];
  anything: unknown;
}

class Stored {}

class Save extends Command<void> {
  @is.IsString() code: string;
  @is.MaxLength(3) short: string;
}

class Profile extends MappingProfile {
  configure() {
    this.createMap(Source, Target).forMember('anything', (m) => m.from(() => 1));
    this.createMap(Save, Stored);
  }
}

const reading = (result: new () => object) =>
  slice({ query: class extends Query<object> {}, result, page: false });
const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });

let client: Client;
let document: any;
let later: any;
let schemas: any;

beforeAll(async () => {
  const page = false;
  const started = await startApp(
    {
      'kinds/a.ts': [...slice({ command: Kinds, result: Kinds, page }), IsbnBinder],
      'limits/a.ts': slice({ command: Limits, result: null, page }, undefined, () => {}),
      'zod/a.ts': slice({ query: Search, command: ByZod, page }, undefined, () => {}),
      'upload/a.ts': slice(
        { command: Upload, result: StreamableFile, page },
        undefined,
        async ({ file }) => new StreamableFile(Buffer.from(await file.text())),
      ),
      'decorated/a.ts': slice({ command: Decorated, page }),
      'compiled/a.ts': reading(Compiled),
      'mapped/a.ts': [...reading(Target), Profile],
      'save/a.ts': slice({ command: Save, page }),
    },
    {
      setUp(app) {
        const members = new Map(
          ['code', 'short'].map((name) => [name, { name, kind: 'value' as const, maxLength: 5 }]),
        );
        app
          .get(Mappings)
          .describeEntities([
            { type: Stored, members, entity: { keys: [], isStored: () => false } },
          ]);
      },
    },
  );
  client = started.client;
  later = documentOf(started.app, '3.1.0');
  document = documentOf(started.app);
  schemas = document.components.schemas;
});

test('the document is valid, as OpenAPI 3.0 and 3.1', async () => {
  await expectValid(document);
  await expectValid(later);
});

test('each kind of field has its type, and a default that is always the same', () => {
  expect(schemas.Kinds.properties).toEqual({
    size: { type: 'integer', enum: [0, 1] },
    mixed: {
      anyOf: [
        { type: 'string', enum: ['a', null], nullable: true },
        { type: 'integer', enum: [1] },
      ],
    },
    at: { type: 'string', format: 'date-time' },
    day: { type: 'string', format: 'date' },
    time: { type: 'string', pattern: expect.any(String) },
    price: { type: 'string', pattern: expect.any(String) },
    big: { type: 'string', pattern: expect.any(String), default: '5' },
    isbn: { type: 'string' },
    prices: { type: 'object', additionalProperties: { type: 'number' } },
    extra: { type: 'object', additionalProperties: true },
    tags: { type: 'array', items: { type: 'string' }, default: ['new'] },
    part: ref('Part'),
    token: { type: 'string', format: 'uuid' },
    loose: { type: 'string', default: 'AB' },
  });
  expect(schemas.Kinds.required).toEqual([
    'size',
    'at',
    'day',
    'time',
    'price',
    'isbn',
    'prices',
    'extra',
    'part',
  ]);
  expect(schemas.Part.properties.inner).toEqual({
    type: 'object',
    nullable: true,
    allOf: [ref('Part')],
  });
});

test('a body that fits is taken, and comes back as the result is described', async () => {
  const body = {
    ...{ size: 1, mixed: null, at: '2024-03-01T10:00:00Z', day: '2024-03-01', time: '9:05' },
    ...{
      price: '1.50',
      big: '9007199254740993',
      isbn: '978',
      prices: { eur: 2 },
      extra: { a: [1] },
    },
    part: { name: 'a', inner: { name: 'b', inner: null } },
  };
  const contract = new Contract(later);
  expect(contract.checker(ref('Kinds'))(body)).toEqual([]);
  contract.expect('POST /api/kinds', await client.json('POST', '/api/kinds', body), 200);
  expect(schemas.KindsResult.required).toContain('ownerId');
});

test.each([
  ['rules', 'limits', 'Limits'],
  ['a Zod schema', 'zod', 'ByZod'],
])('the document and the server agree on what %s allow', async (_, path, name) => {
  const errorsOf = new Contract(later).checker(ref(name));
  const mostly = <T>(good: T, any: fc.Arbitrary<unknown>) =>
    fc.oneof({ weight: 3, arbitrary: fc.constant(good) }, any, fc.constantFrom(null, undefined));
  const small = fc.integer({ min: -1, max: 8 });
  const bodies = fc.record({
    text: mostly('ab', fc.stringMatching(/^[ab]{0,6}$/)),
    count: mostly(4, small),
    share: mostly(
      0.5,
      small.map((value) => value / 2),
    ),
    ids: mostly([1], fc.array(small, { maxLength: 3 })),
  });
  const seen = new Set<number>();
  for (const sample of fc.sample(bodies, { seed: 6, numRuns: 150 })) {
    const body = JSON.parse(JSON.stringify(sample));
    const { status } = await client.json('POST', `/api/${path}`, body);
    const fits = errorsOf(body).length === 0;
    seen.add(status);
    // Binding reads a null as "left out" where a field of a schema may be.
    const isLenient = name === 'ByZod' && (body.count === null || body.ids === null);
    if (fits || !isLenient) expect([body, status]).toEqual([body, fits ? 204 : 400]);
  }
  expect([...seen].sort()).toEqual([204, 400]);
});

test("a schema's unions, nested objects and dates are described", () => {
  expect(schemas.ByZod.required).toEqual(['text', 'share']);
  expect(schemas.ByZod.properties).toMatchObject({
    count: { type: 'integer', minimum: 2, maximum: 6, multipleOf: 2, default: 2 },
    either: { anyOf: [{ type: 'string', enum: ['all'] }, { type: 'integer' }] },
    place: ref('ByZodPlace'),
  });
  expect(new Contract(later).checker(schemas.ByZod.properties.opens)('09:05')).toEqual([]);
  expect(schemas.ByZodPlace.properties.city).toEqual({ type: 'string', description: 'Where.' });
  expect(document.paths['/api/zod'].get.parameters).toEqual([
    {
      name: 'range',
      in: 'query',
      required: false,
      style: 'deepObject',
      explode: true,
      schema: ref('ZodRange'),
    },
    {
      name: 'since',
      in: 'query',
      required: false,
      schema: { type: 'string', format: 'date-time' },
    },
  ]);
});

test('a command with a file is multipart, and a file may be the answer', async () => {
  expect(document.paths['/api/upload'].post.requestBody.content).toEqual({
    'multipart/form-data': {
      schema: ref('Upload'),
      encoding: { part: { style: 'deepObject', explode: true } },
    },
  });
  expect(schemas.Upload.properties.file).toEqual({
    type: 'string',
    format: 'binary',
    description: 'Of type text/*. At most 100 bytes.',
  });
  const form = new FormData();
  form.append('file', new File(['hello'], 'a.txt', { type: 'text/plain' }));
  form.append('part[name]', 'a');
  new Contract(later).expect(
    'POST /api/upload',
    await client.send('POST', '/api/upload', form),
    200,
  );
});

test("Swagger's own decorators on a field or a class win", () => {
  expect(schemas.Renamed).toEqual({
    type: 'object',
    description: 'Mine.',
    required: ['name', 'marks'],
    properties: {
      name: { type: 'string', minLength: 1, maxLength: 3, description: 'A name.', example: 'Ada' },
      count: { type: 'integer' },
      marks: { type: 'array', items: { type: 'string', enum: ['x', 'y'] } },
      parts: { type: 'array', items: ref('Part'), nullable: true },
    },
  });
});

test("an unmapped result gets its types from Swagger's CLI plugin", () => {
  expect(schemas.Compiled).toEqual({
    type: 'object',
    required: ['title', 'parts', 'point'],
    properties: {
      title: { type: 'string', description: 'From a comment.' },
      note: { type: 'string', nullable: true },
      parts: { type: 'array', items: ref('PartResult') },
      point: { type: 'object', properties: { x: { type: 'number' } }, required: ['x'] },
    },
  });
});

test('a result that is mapped in memory gets the types of its source', () => {
  expect(schemas.Target.properties).toEqual({
    name: { type: 'string' },
    partName: { type: 'string', nullable: true },
    partCount: { type: 'integer' },
    parts: { type: 'array', items: ref('PartResult') },
    anything: {},
  });
});

test("a column's length limits the field that is written to it, unless a rule is tighter", () => {
  expect(schemas.Save.properties).toEqual({
    code: { type: 'string', maxLength: 5 },
    short: { type: 'string', maxLength: 3 },
  });
});
