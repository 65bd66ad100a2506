import { type Class, didYouMean, isRecord } from '../../common/index.js';
import {
  type Field,
  isDay,
  labelFor,
  shapeOf,
  splitPath,
  storedTypeOf,
  type ValueType,
} from '../../fields/index.js';
import type { HelperCall } from '../../views/index.js';

/** What `{{display}}` was asked for. */
export interface Shown {
  readonly value: unknown;
  readonly field: Field;
  readonly type: ValueType;
}

const looseFields = new Map<string, Field>();

/** Stands in for a getter, or for a member of a plain object. */
function looseField(name: string): Field {
  const field: Field = looseFields.get(name) ?? {
    ...{ name, label: labelFor(name), type: { kind: 'unknown' }, rules: [], conditions: [] },
    ...{ optional: true, nullable: true, refusesEmpty: false, bound: false, display: {} },
  };
  if (looseFields.size < 10_000) looseFields.set(name, field);
  return field;
}

export function fieldOf(owner: unknown, name: string): Field {
  const type = isRecord(owner) ? (owner.constructor as Class | undefined) : undefined;
  const isOwnClass = typeof type === 'function' && type !== Object;
  return (isOwnClass ? shapeOf(type).fields.get(name) : undefined) ?? looseField(name);
}

export function locate({ self, args: [path] }: HelperCall): [owner: unknown, name: string] {
  const segments = splitPath(String(path));
  const name = segments.pop()!;
  return [segments.reduce((owner, key) => read(owner, key), self), name];
}

function read(owner: unknown, name: string): unknown {
  if (typeof owner !== 'object' || owner === null) return undefined;
  if (!(name in owner) || name in Object.prototype) {
    if (owner.constructor === Object || Array.isArray(owner)) return undefined;
    const advice = didYouMean(name, Object.keys(owner));
    throw new Error(`${owner.constructor?.name ?? 'The model'} has no field "${name}".${advice}`);
  }
  return (owner as Record<string, unknown>)[name];
}

export function shown(call: HelperCall): Shown {
  const [first] = call.args;
  if (typeof first !== 'string') {
    return { value: first, field: looseField(''), type: typeOfValue(first) };
  }
  const [owner, name] = locate(call);
  const value = read(owner, name);
  const field = fieldOf(owner, name);
  return { value, field, type: knownType(owner, field) ?? typeOfValue(value) };
}

export function knownType(owner: unknown, { name, rules, type }: Field): ValueType | undefined {
  if (rules.length > 0 && type.kind !== 'unknown') return type;
  return isRecord(owner) ? storedTypeOf(owner.constructor, name)?.type : undefined;
}

export function typeOfValue(value: unknown): ValueType {
  if (typeof value === 'number' || typeof value === 'bigint') return { kind: 'number' };
  if (typeof value === 'boolean') return { kind: 'boolean' };
  if (value instanceof Date) return { kind: 'instant' };
  return { kind: isDay(value) ? 'day' : 'text' };
}
