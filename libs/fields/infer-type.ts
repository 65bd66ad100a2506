import { type Class, humanize, isClass, isRecord } from '../common/index.js';
import type { EnumMember, Rule, Shape, ValueType } from './field.js';

/** All that a class reveals about one field. */
export interface Evidence {
  /** From `emitDecoratorMetadata`; `Object` for a union, such as one with null. */
  reflected: unknown;
  /** From `@Type`. */
  declared: unknown;
  rules: readonly Rule[];
  nestsEach: boolean;
  defaultValue: unknown;
}

type ShapeOf = (type: Class) => Shape;

const UNKNOWN: ValueType = { kind: 'unknown' };

const NUMBER_RULES = /^(isNumber|min|max|isPositive|isNegative|isDivisibleBy)$/;

/** Rules that fit values of more than one type. */
const NEUTRAL_RULES =
  /^(isDefined|is(Not)?Empty|isNotEmptyObject|(not)?equals|is(Not)?In|isObject|isInstance|is(Lat|Long)itude|isArray|array.*)$/i;

const BY_RULE: Record<string, ValueType> = {
  isDateOnly: { kind: 'day' },
  isTimeOnly: { kind: 'time' },
  isMilitaryTime: { kind: 'time' },
  isDateString: { kind: 'isoText' },
  isIso8601: { kind: 'isoText' },
  isDate: { kind: 'instant' },
  minDate: { kind: 'instant' },
  maxDate: { kind: 'instant' },
  isInt: { kind: 'number', integer: true },
  isBoolean: { kind: 'boolean' },
  isFile: { kind: 'file' },
  isNumberString: { kind: 'digits' },
};

const BY_CLASS = new Map<unknown, ValueType>([
  [String, { kind: 'text' }],
  [Number, { kind: 'number' }],
  [Boolean, { kind: 'boolean' }],
  [BigInt, { kind: 'bigint' }],
  [Date, { kind: 'instant' }],
  [File, { kind: 'file' }],
]);

const CONTAINERS: unknown[] = [Object, Array, Set, Map, Function, Promise];

export function inferType(evidence: Evidence, shapeOf: ShapeOf): ValueType {
  const { reflected, declared, rules, defaultValue } = evidence;
  const own = rules.filter((rule) => !rule.each);
  const each = rules.filter((rule) => rule.each);
  const has = (pattern: RegExp): boolean => own.some(({ name }) => pattern.test(name));
  const is = (container: Class<unknown>): boolean =>
    reflected === container || defaultValue?.constructor === container;
  const itemType = (sample: unknown): ValueType =>
    singleType([declared, sample?.constructor], each, shapeOf);

  if (is(Map)) {
    const item = itemType(
      (defaultValue as Map<string, unknown> | undefined)?.values().next().value,
    );
    return { kind: 'dictionary', item, isMap: true };
  }
  const isPlain =
    isRecord(defaultValue) && Object.getPrototypeOf(defaultValue) === Object.prototype;
  const isBag = (has(/^(isObject|isNotEmptyObject)$/) || isPlain) && !isOwnClass(reflected);
  if (isBag && !(isOwnClass(declared) && !isPlain && !evidence.nestsEach)) {
    const item = itemType(isPlain ? Object.values(defaultValue)[0] : undefined);
    return item.kind === 'unknown' ? { kind: 'json' } : { kind: 'dictionary', item };
  }
  const saysEach = (each.length > 0 || evidence.nestsEach) && (reflected ?? Object) === Object;
  if (is(Array) || is(Set) || Array.isArray(defaultValue) || saysEach || has(/^(isArray|array)/)) {
    const [first] = (defaultValue ?? []) as Iterable<unknown>;
    return { kind: 'list', item: itemType(first), isSet: is(Set) };
  }
  return singleType([declared, reflected, defaultValue?.constructor], own, shapeOf);
}

function isOwnClass(type: unknown): type is Class {
  return isClass(type) && !BY_CLASS.has(type) && !CONTAINERS.includes(type);
}

function singleType(classes: unknown[], rules: readonly Rule[], shapeOf: ShapeOf): ValueType {
  const type = classes.find((candidate) => BY_CLASS.has(candidate) || isOwnClass(candidate));
  if (isOwnClass(type)) return { kind: 'object', shape: shapeOf(type) };
  if (type === BigInt) return { kind: 'bigint' };
  return typeByRules(rules, type) ?? BY_CLASS.get(type) ?? typeByLooserRules(rules);
}

function typeByRules(rules: readonly Rule[], type: unknown): ValueType | undefined {
  for (const { name, constraints } of rules) {
    const members = membersOf(name, constraints);
    if (members) return { kind: 'enum', members };
    if (name === 'isMoney') {
      return { kind: type === String ? 'digits' : 'number', decimals: constraints[0] as number };
    }
    if (name === 'isNumber' && isRecord(constraints[0]) && 'maxDecimalPlaces' in constraints[0]) {
      return { kind: 'number', decimals: constraints[0].maxDecimalPlaces as number };
    }
    if (Object.hasOwn(BY_RULE, name)) return BY_RULE[name];
  }
  return undefined;
}

function typeByLooserRules(rules: readonly Rule[]): ValueType {
  if (rules.some(({ name }) => NUMBER_RULES.test(name))) return { kind: 'number' };
  // Every other rule that class-validator ships is about text.
  const isText = rules.some(({ name, check }) => !check?.isCustom && !NEUTRAL_RULES.test(name));
  return isText ? { kind: 'text' } : UNKNOWN;
}

function membersOf(name: string, [source]: readonly unknown[]): EnumMember[] | undefined {
  if (name !== 'isEnum' && name !== 'isIn') return undefined;
  if (Array.isArray(source)) return membersFrom(source);
  if (!isRecord(source)) return undefined;
  return Object.entries(source)
    .filter(([key]) => Number.isNaN(Number(key))) // A numeric enum also maps values to names.
    .map(([key, value]) => ({ value: value as string | number, label: labelOfMember(key) }));
}

/** Undefined unless all values are text or numbers. */
export function membersFrom(values: readonly unknown[]): EnumMember[] | undefined {
  const present = values.filter((value) => value != null);
  if (!present.every((value) => typeof value === 'string' || typeof value === 'number')) {
    return undefined;
  }
  return present.map((value) => ({
    value,
    label: /^[a-z][\w]*$/.test(String(value)) ? humanize(String(value)) : String(value),
  }));
}

function labelOfMember(key: string): string {
  // IN_REVIEW is a constant's spelling; EUR is an abbreviation.
  return humanize(/^[A-Z\d_]{4,}$/.test(key) ? key.toLowerCase() : key);
}
