import { types } from 'node:util';
import { isEntity, isRecord, SetupError } from '../../common/index.js';
import type { EventData } from '../domain-event.js';

type Tagged = Record<string, (value: never) => unknown>;

/** JSON lacks these. Each is stored as an object with one such key. */
const READERS: Tagged = {
  $date: (text: string | null) => new Date(text ?? NaN),
  $bigint: (text: string) => BigInt(text),
  $number: (text: string) => Number(text),
  $bytes: (text: string) => Buffer.from(text, 'base64'),
  $undefined: () => undefined,
  $set: (items: unknown[]) => new Set(items.map(decode)),
  $map: (pairs: unknown[]) => new Map(pairs.map(decode) as [unknown, unknown][]),
};

/**
 * The fields of `data` as JSON. What would not come back the same is refused, unless it is
 * `lenient`: then an object with methods is stored as its fields.
 */
export function writePayload(data: object, title: string, isLenient = false): string {
  const open = new Set<object>([data]);
  const fields = (object: object, path: string): object =>
    Object.fromEntries(
      Object.entries(object).map(([key, value]) => [
        key.replace(/^\$/, '$$$$'),
        encode(value, `${path}.${key}`),
      ]),
    );
  const items = (list: Iterable<unknown>, path: string): unknown[] =>
    Array.from(list, (item, index) => encode(item, `${path}[${index}]`));
  const encode = (value: unknown, path: string): unknown => {
    if (value === undefined) return { $undefined: true };
    if (typeof value === 'bigint') return { $bigint: String(value) };
    if (Object.is(value, -0)) return { $number: '-0' };
    if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) };
    if (typeof value === 'function' || typeof value === 'symbol') refuse(path, `a ${typeof value}`);
    if (typeof value !== 'object' || value === null) return value;
    if (types.isDate(value)) return { $date: value.toJSON() };
    if (types.isUint8Array(value)) return { $bytes: Buffer.from(value).toString('base64') };
    if (open.has(value)) refuse(path, 'an object that holds itself');
    open.add(value);
    const encoded = container(value, path);
    open.delete(value);
    return encoded;
  };
  const container = (value: object, path: string): unknown => {
    if (Array.isArray(value)) return items(value, path);
    if (types.isSet(value)) return { $set: items(value, path) };
    if (types.isMap(value)) return { $map: items(value, path) };
    if (!isLenient && isEntity(value)) refuse(path, 'an entity');
    if (!isLenient && hasMethods(value)) refuse(path, `a ${value.constructor.name}, with methods`);
    return fields(value, path);
  };
  return JSON.stringify(fields(data, title));
}

export function readPayload(json: string): EventData {
  const data: unknown = JSON.parse(json);
  if (isRecord(data)) return decode(data) as EventData;
  throw new Error('It is not a JSON object.');
}

function decode(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(decode);
  const entries = Object.entries(value);
  const [tag = '', content] = entries[0] ?? [];
  if (Object.hasOwn(READERS, tag)) return READERS[tag](content as never);
  return Object.fromEntries(
    entries.map(([key, item]) => [key.replace(/^\$\$/, '$'), decode(item)]),
  );
}

function hasMethods(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (!prototype || !Object.getPrototypeOf(prototype)) return false;
  return Reflect.ownKeys(prototype).some((key) => key !== 'constructor') || hasMethods(prototype);
}

function refuse(path: string, what: string): never {
  throw new SetupError(
    `${path} is ${what}, which cannot be stored for an after-commit handler. ` +
      'Put an id or plain values in the event.',
  );
}
