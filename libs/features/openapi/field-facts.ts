import { isDeepStrictEqual } from 'node:util';
import {
  type Field,
  heldTypeOf,
  itemTypeOf,
  type Shape,
  type ValueType,
} from '../../fields/index.js';
import type { MappedField } from '../../mapping/index.js';

/**
 * How an object is used: sent whole, sent as a merge patch, answered, or answered as a new
 * instance that has only its defaults.
 */
export type Use = 'input' | 'patch' | 'result' | 'defaults';

export interface FieldFacts {
  readonly type: ValueType;
  readonly nullable: boolean;
  readonly required: boolean;
}

export function factsOf(
  use: Use,
  shape: Shape,
  field: Field,
  initial: unknown,
  mapped?: MappedField,
): FieldFacts {
  const { type, nullable, optional, described, conditions } = field;
  const hasDefault = initial !== undefined;
  if (use === 'defaults') return { type, nullable: initial === null, required: hasDefault };
  if (use !== 'result') {
    const required = use === 'input' && !hasDefault && (described?.required ?? !optional);
    return { type, nullable, required };
  }
  const own = heldTypeOf(shape, field);
  const { held, isFilled } = mapped ?? {};
  if (held) {
    const best = saysMore(type, held.type) ? type : held.type;
    return { type: best, nullable: held.nullable, required: true };
  }
  const isPromised = described?.required ?? (conditions.length === 0 && type.kind !== 'unknown');
  return {
    type,
    nullable: own.nullable || initial === null,
    required: Boolean(isFilled) || hasDefault || isPromised,
  };
}

/** The values of a new instance. There are none if its constructor needs arguments. */
export function initialValuesOf(shape: Shape): Record<string, unknown> {
  try {
    return shape.create();
  } catch {
    return {};
  }
}

/** A default as JSON, unless it is an object or differs between two instances. */
export function statedDefault(first: unknown, second: unknown): unknown {
  if (!isDeepStrictEqual(first, second)) return undefined;
  if (Array.isArray(first) || first instanceof Set) {
    const items = [...(first as unknown[])].map((item) => statedDefault(item, item));
    return items.includes(undefined) ? undefined : items;
  }
  if (typeof first === 'bigint') return String(first);
  return typeof first === 'object' ? undefined : first;
}

/** A rule may narrow its column, as `@IsEnum` does one of text. */
function saysMore(declared: ValueType, stored: ValueType): boolean {
  const [own, column] = [declared, stored].map((type) => itemTypeOf(type).kind);
  if (own === 'unknown' || (stored.kind === 'list' && declared.kind !== 'list')) return false;
  return own === 'enum' || ['text', 'json', 'unknown'].includes(column);
}
