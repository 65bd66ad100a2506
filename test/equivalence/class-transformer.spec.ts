import { plainToInstance, Transform, Type } from 'class-transformer';
import { IsOptional, IsString } from 'class-validator';
import fc from 'fast-check';
import { MessageBinder } from '../../libs/features/binding/message-binder.js';
import { shapeOf } from '../../libs/fields/index.js';
import { ValueCodec } from '../../libs/forms/index.js';
import { ErrorMessages } from '../../libs/mediator/index.js';

class Line {
  @Transform(({ value }) => value.toUpperCase()) code: string;
  @Type(() => Number) quantity: number = 1;
}

class Base {
  @Transform(({ value }) => `${value}!`) note: string;
}

class Message extends Base {
  @Transform(({ value }) => `<${value}>`) override note: string = 'none';
  @Type(() => Number) count: number;
  @Type(() => Date) at: Date;
  @Type(() => Boolean) flag: boolean;
  @Type(() => Number) @Transform(({ value }) => value + 1) next: number;
  @Transform(({ value }) => `${value}a`) @Transform(({ value }) => `${value}b`) chained: string;
  @Transform(({ value, key, obj }) => `${key}:${value}:${obj.count}`) context: string;
  @Transform(() => 'outbound', { toPlainOnly: true }) plain: string;
  @Transform(({ value }) => value.split(',')) @IsString({ each: true }) tags: string[];
  @IsOptional() @IsString() @Transform(({ value }) => value ?? 'unknown') fallback: string | null;
  @IsOptional() @Type(() => Line) main: Line | null;
  @Type(() => Line) lines: Line[] = [];
  @Type(() => Number) ids: Set<number>;
  @Type(() => Line) byName: Map<string, Line>;
  @Type(() => Number) @Transform(({ value }) => value.map((n: number) => n + 1)) ranks: number[];
  @Type(() => Line)
  @Transform(({ value }) => value.filter((line: Line) => line.quantity !== 1))
  bulk: Line[];
}

const word = fc.stringMatching(/^[a-zé]{1,6}$/);
const number = fc.integer({ min: -3, max: 3 }).chain((n) => fc.constantFrom<unknown>(n, String(n)));
const line = fc.record(
  { code: word, quantity: number },
  { requiredKeys: [], noNullPrototype: true },
);
const some = <T>(item: fc.Arbitrary<T>) => fc.array(item, { minLength: 1, maxLength: 3 });
const day = { min: new Date('1900-01-01'), max: new Date('2100-01-01'), noInvalidDate: true };
const input = fc.record(
  {
    note: word,
    count: number,
    at: fc.date(day).map((date) => date.toISOString()),
    flag: fc.boolean(),
    next: number,
    chained: word,
    context: word,
    plain: word,
    tags: some(word).map(String),
    fallback: word,
    main: fc.option(line),
    lines: some(line),
    ids: some(number),
    byName: fc.dictionary(word, line, { maxKeys: 2, noNullPrototype: true }),
    ranks: some(number),
    bulk: some(line),
  },
  { requiredKeys: [], noNullPrototype: true },
);

const context = {
  codec: new ValueCodec('UTC', new Map()),
  messages: new ErrorMessages(),
  limits: {
    bodySize: 1e6,
    values: 1e5,
    formRows: 1000,
    fields: 1000,
    depth: 32,
    listLength: 1000,
    uploadSize: 0,
  },
};

test('well-formed JSON binds to what plainToInstance() makes of it', () => {
  const property = fc.property(input, (plain) => {
    const binder = new MessageBinder(context);
    const message = binder.bind(shapeOf(Message), [{ source: 'json', input: plain }]);
    expect(binder.errors.toJSON()).toEqual({});
    expect(message).toStrictEqual(plainToInstance(Message, plain));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('on purpose, no transform runs for null', () => {
  const plain = { fallback: null };
  const layers = [{ source: 'json', input: plain }] as const;
  expect(new MessageBinder(context).bind(shapeOf(Message), layers)).toMatchObject(plain);
  expect(plainToInstance(Message, plain).fallback).toBe('unknown');
});
