import { entriesOf, type Field, type ValueType } from '../../fields/index.js';
import { isPassword, type ValueCodec } from '../../forms/index.js';
import { recordOf } from './members.js';

export type Source = 'query' | 'form' | 'json';

/** The field keeps its default. */
export const KEEP = Symbol('keep');
/** The input is a value like any other. */
export const AS_GIVEN = Symbol('as given');

/** A browser posts nothing for an unticked box or an empty list. */
export function whenAbsentFromForm({ type }: Field): unknown {
  if (type.kind === 'boolean') return false;
  return type.kind === 'list' || type.kind === 'dictionary' ? collectionOf(type, []) : KEEP;
}

export function whenNull(field: Field): unknown {
  return field.optional && !field.nullable ? KEEP : null;
}

/** For text that is empty or only spaces. A required field gets what its rules will refuse. */
export function whenBlank(field: Field, source: Source): unknown {
  const isText = field.type.kind === 'text';
  const mayBeEmpty = isText && !field.refusesEmpty;
  if (source === 'query') return mayBeEmpty && !field.optional ? AS_GIVEN : KEEP;
  if (source === 'json' && mayBeEmpty) return AS_GIVEN;
  // A form never shows a password, so an empty one is not a cleared one.
  if (field.optional && source === 'form' && isPassword(field)) return KEEP;
  if (field.nullable) return null;
  if (mayBeEmpty) return AS_GIVEN;
  if (field.optional) return KEEP;
  return isText ? '' : undefined;
}

export function collectionOf(type: ValueType, entries: [string | number, unknown][]): unknown {
  if (type.kind === 'dictionary') return type.isMap ? new Map(entries) : recordOf(entries);
  const items = entries.map(([, item]) => item);
  return type.kind === 'list' && type.isSet ? new Set(items) : items;
}

/** A query's result, as the classes of the command that a PATCH builds from it. */
export function adopt(value: unknown, type: ValueType, codec: ValueCodec): unknown {
  if (value == null || codec.isSingle(type)) return value;
  if (type.kind === 'list' || type.kind === 'dictionary') {
    return collectionOf(
      type,
      entriesOf(value).map(([key, item]) => [key, adopt(item, type.item, codec)]),
    );
  }
  if (type.kind !== 'object') return value;
  const target = type.shape.create();
  for (const field of type.shape.fields.values()) {
    const member = field.bound ? (value as Record<string, unknown>)[field.name] : undefined;
    if (member !== undefined) target[field.name] = adopt(member, field.type, codec);
  }
  return target;
}
