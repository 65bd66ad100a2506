import { BadRequestException } from '@nestjs/common';
import { type EnumMember, isDay, type ValueType } from '../../fields/index.js';
import type { ValueBinder } from './binder.decorator.js';
import { formatLocal, hasZone, parseDay, parseInstant, parseTime } from './dates.js';
import { parseBigInt, parseDigits, parseNumber } from './numbers.js';
import { Refusal } from './refusal.js';

const BOOLEANS = new Map<unknown, boolean>([
  ...[true, 1, 'true', '1', 'on', 'yes'].map((input) => [input, true] as const),
  ...[false, 0, 'false', '0', 'off', 'no'].map((input) => [input, false] as const),
]);

// PostgreSQL cannot store NUL, and UTF-8 cannot hold half of a surrogate pair.
// eslint-disable-next-line no-control-regex
const UNSTORABLE = /[\u0000\p{Surrogate}]/u;

export function isStorable(text: string): boolean {
  return !UNSTORABLE.test(text);
}

export function isTicked(input: unknown): boolean {
  return BOOLEANS.get(folded(input)) === true;
}

/** Turns single values into text and back. Forms, links and binding share it, so they agree. */
export class ValueCodec {
  constructor(
    /** The zone of the times that people type and read. */
    readonly timeZone: string,
    private readonly binders: ReadonlyMap<unknown, ValueBinder>,
  ) {}

  /** False for objects and collections, which are made of other values. */
  isSingle(type: ValueType): boolean {
    if (type.kind === 'object') return this.binders.has(type.shape.type);
    return type.kind !== 'list' && type.kind !== 'dictionary';
  }

  binderOf(value: object): ValueBinder | undefined {
    return this.binders.size > 0 ? this.binders.get(value.constructor) : undefined;
  }

  /** A value or a `Refusal`. `isTyped` means that it came from a form or a URL, not from JSON. */
  parse(input: unknown, type: ValueType, isTyped: boolean): unknown {
    switch (type.kind) {
      case 'text':
        if (typeof input !== 'string') return new Refusal('isString');
        if (!isStorable(input)) return new Refusal('badCharacter');
        return isTyped ? input.replace(/\r\n?/g, '\n') : input;
      case 'number':
        return parseNumber(input, type.integer);
      case 'digits':
        return parseDigits(input);
      case 'bigint':
        return parseBigInt(input);
      case 'boolean':
        return BOOLEANS.get(folded(input)) ?? new Refusal('isBoolean');
      case 'enum':
        return parseMember(input, type.members);
      case 'day':
        return parseDay(input);
      case 'time':
        return parseTime(input);
      case 'instant':
        return parseInstant(input, isTyped ? this.timeZone : undefined);
      case 'isoText':
        return this.parseIsoText(input, isTyped);
      case 'file':
        return input instanceof File ? input : new Refusal('isFile');
      case 'object':
        return this.parseOwn(input, type.shape.type!);
      default:
        return input;
    }
  }

  /** The text for a URL. */
  format(value: unknown): string {
    if (value == null) return '';
    if (typeof value !== 'object') return String(value);
    if (value instanceof Date) return Number.isNaN(value.getTime()) ? '' : value.toISOString();
    return this.binderOf(value)?.format(value) ?? JSON.stringify(value);
  }

  /** The text for an input. */
  formatForInput(value: unknown, type: ValueType): string {
    if (value == null) return '';
    if (type.kind === 'json') return JSON.stringify(value, null, 2);
    if (type.kind === 'day' && value instanceof Date) return this.format(value).slice(0, 10);
    if (type.kind === 'instant' || (type.kind === 'isoText' && hasZone(this.format(value)))) {
      const date = parseInstant(value, this.timeZone);
      if (date instanceof Date) return formatLocal(date, this.timeZone);
    }
    if (type.kind === 'number' && type.decimals && typeof value === 'number') {
      const fixed = value.toFixed(type.decimals);
      if (Number(fixed) === value && Math.abs(value) < 1e15) return fixed;
    }
    return this.format(value);
  }

  private parseIsoText(input: unknown, isTyped: boolean): unknown {
    const text = typeof input === 'string' ? input.trim() : '';
    if (isDay(text)) return text;
    const date = parseInstant(text, isTyped ? this.timeZone : 'UTC');
    if (date instanceof Refusal) return date.key === 'isDate' ? new Refusal('isDateString') : date;
    return isTyped && !/(Z|[+-]\d\d:\d\d)$/.test(text) ? date.toISOString() : text;
  }

  private parseOwn(input: unknown, type: new () => object): unknown {
    if (input instanceof type) return input;
    try {
      return this.binders.get(type)!.parse(input) ?? new Refusal('invalid');
    } catch (error) {
      // A library's own wording is not meant for users.
      return error instanceof BadRequestException
        ? new Refusal('', error.message)
        : new Refusal('invalid');
    }
  }
}

function folded(input: unknown): unknown {
  return typeof input === 'string' ? input.trim().toLowerCase() : input;
}

function parseMember(input: unknown, members: readonly EnumMember[]): unknown {
  const values = members.map(({ value }) => value);
  if (values.includes(input as string)) return input;
  if (typeof input === 'string' || typeof input === 'number') {
    const text = String(input);
    const exact = values.filter((value) => String(value) === text);
    const sought = folded(text);
    const alike = values.filter((value) => folded(String(value)) === sought);
    if (exact.length === 1 || alike.length === 1) return exact[0] ?? alike[0];
  }
  return new Refusal('isIn', values);
}
