import { Command } from '@nestjs/cqrs';
import { Type } from 'class-transformer';
import * as v from 'class-validator';
import fc from 'fast-check';
import { IsDateOnly, IsMoney, IsTimeOnly } from 'nestjs-feature-folders';

class Address {
  @v.IsOptional() @v.IsString() street: string | null;
  @v.IsBoolean() on: boolean;
}

class Row {
  @v.IsBoolean() on: boolean;
  @Type(() => Address) parts: Address[];
}

/** A message with a field of each kind that a form can hold. */
export class Everything extends Command<void> {
  @v.IsString() text: string;
  @v.IsOptional() @v.IsString() maybeText: string | null;
  @v.IsOptional() @v.IsString() notes: string | null;
  @v.IsInt() count: number;
  @v.IsOptional() @v.IsNumber() ratio: number | null;
  @IsMoney() price: number;
  @IsMoney() exactPrice: string;
  @v.IsDefined() big: bigint;
  @v.IsBoolean() flag: boolean;
  @v.IsOptional() @v.IsBoolean() maybeFlag: boolean | null;
  @v.IsOptional() @IsDateOnly() day: string | null;
  @IsTimeOnly() time: string;
  @v.IsOptional() @v.IsDate() moment: Date | null;
  @v.IsDateString() stamp: string;
  @v.IsOptional() @v.IsEmail() email: string | null;
  @v.IsOptional() @v.IsUrl() site: string | null;
  @v.IsOptional() @v.IsHexColor() tint: string | null;
  @v.IsOptional() @v.IsIn(['a', 'B c']) pick: string | null;
  @v.IsIn([1, 2, 3], { each: true }) picks: number[];
  @v.IsOptional() @v.IsString({ each: true }) tags: string[] | null;
  @v.IsBoolean({ each: true }) ticks: boolean[];
  @v.IsObject() @Type(() => Number) prices: Record<string, number>;
  @v.IsOptional() @Type(() => Address) address: Address | null;
  @Type(() => Row) rows: Row[];
}

export const EVERY_FIELD = `{{#form}}${Object.keys(new Everything())
  .map((name) => `{{field "${name}"}}`)
  .join('')}<button>Save</button>{{/form}}`;

const instanceOf = <T extends object>(
  type: new () => T,
  fields: { [K in keyof T & string]: fc.Arbitrary<T[K]> },
) => fc.record(fields).map((values): T => Object.assign(new type(), values));
const list = <T>(item: fc.Arbitrary<T>) => fc.array(item, { maxLength: 3 });

const character = fc.oneof(
  fc.constantFrom(...'ab <>&"\'%+=[].\\\t\n\r', '\r\n', '{{x}}', '&amp;', '</textarea>'),
  fc.string({ unit: 'grapheme', minLength: 1, maxLength: 1 }),
);
const text = fc.string({ unit: character, maxLength: 6 });
const cents = fc.integer({ min: -1e9, max: 1e9 });
const moment = fc.oneof(
  fc.date({ min: new Date('1900-01-01'), max: new Date('2100-01-01'), noInvalidDate: true }),
  // The hour that New York has twice.
  fc.constantFrom(new Date('2024-11-03T05:30Z'), new Date('2024-11-03T06:30Z')),
);
const day = moment.map((date) => date.toISOString().slice(0, 10));
const address = instanceOf(Address, { street: fc.option(text), on: fc.boolean() });

export const validEverything = instanceOf(Everything, {
  text,
  maybeText: fc.option(text),
  notes: fc.option(text),
  count: fc.maxSafeInteger(),
  ratio: fc.option(fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0)),
  price: cents.map((value) => value / 100),
  exactPrice: cents.map((value) => (value / 100).toFixed(2)),
  big: fc.bigInt(),
  flag: fc.boolean(),
  maybeFlag: fc.constantFrom(true, false, null),
  day: fc.option(day),
  time: fc.constantFrom('00:00', '23:59', '07:05:09'),
  moment: fc.option(moment),
  stamp: fc.oneof(
    day,
    moment.map((date) => date.toISOString()),
    day.map((each) => `${each}T10:00:00+05:30`),
    day.map((each) => `${each}T10:00`),
  ),
  email: fc.constantFrom(null, 'a@example.com', 'A.b+c@Example.com', 'ü@bücher.example.com'),
  site: fc.constantFrom(null, 'example.com', 'https://example.com/a?b=c&d#e'),
  tint: fc.constantFrom(null, '#ffaa00', '#FFAA00', '#abc', 'abcdef'),
  pick: fc.constantFrom(null, 'a', 'B c'),
  picks: list(fc.constantFrom(1, 2, 3)),
  tags: fc.option(list(text)),
  ticks: list(fc.boolean()),
  prices: fc.dictionary(text, cents, { maxKeys: 3, noNullPrototype: true }),
  address: fc.option(address),
  rows: list(instanceOf(Row, { on: fc.boolean(), parts: list(address) })),
});
