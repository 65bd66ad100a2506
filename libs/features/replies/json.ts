import { type Class, describeClass, isEntity, SetupError } from '../../common/index.js';
import { shapeOf, storedTypeOf, type ValueType } from '../../fields/index.js';
import type { ValueCodec } from '../../forms/index.js';
import type { Naming } from '../binding/naming.js';
import type { Slice } from '../routing/slice.js';

const MAX_DEPTH = 200;

/** Whether `JSON.stringify` would do. Throws if there is an entity anywhere in the value. */
export function isPlainJson(value: unknown, slice: Slice, codec: ValueCodec, depth = 0): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'bigint';
  if (isEntity(value)) {
    const { name } = value.constructor;
    throw new SetupError(
      `${describeClass(slice.controller)} would send the entity ${name} as JSON. Project it to a result class: db.from(${name}).projectTo(Result), or mapper.map(entity, Result).`,
    );
  }
  if (depth > MAX_DEPTH) {
    throw new SetupError(
      `The result of ${describeClass(slice.controller)} holds itself, so it cannot be JSON.`,
    );
  }
  if (codec.binderOf(value)) return false;
  if (value instanceof Date || ArrayBuffer.isView(value)) return true;
  const isSpecial = value instanceof Map || value instanceof Set;
  let isPlain = !isSpecial;
  for (const item of isSpecial
    ? value.values()
    : Array.isArray(value)
      ? value
      : Object.values(value)) {
    if (!isPlainJson(item, slice, codec, depth + 1)) isPlain = false;
  }
  return isPlain;
}

/** Big integers become text, maps and sets become objects and arrays, and fields are renamed. */
export function toJsonValue(
  value: unknown,
  codec: ValueCodec,
  naming?: Naming,
  type?: ValueType,
): unknown {
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null) return value;
  if (codec.binderOf(value)) return codec.format(value);
  // The keys of free-form JSON and of dictionaries are data, not names.
  const rename = type?.kind === 'json' ? undefined : naming;
  const itemType = type && 'item' in type ? type.item : undefined;
  const convert = (item: unknown, of = itemType): unknown => toJsonValue(item, codec, rename, of);
  if ('toJSON' in value && typeof value.toJSON === 'function') {
    const own = (value.toJSON as () => unknown)();
    if (own !== value) return convert(own, type);
  }
  if (Array.isArray(value) || value instanceof Set)
    return [...(value as unknown[])].map((item) => convert(item));
  if (value instanceof Map || type?.kind === 'dictionary') {
    const entries =
      value instanceof Map ? [...(value as Map<string, unknown>)] : Object.entries(value);
    return Object.fromEntries(entries.map(([key, item]) => [key, convert(item)]));
  }
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [
      rename ? rename(name) : name,
      convert(
        item,
        rename && typeof item === 'object' ? typeOfMember(value, name, type) : undefined,
      ),
    ]),
  );
}

function typeOfMember(owner: object, name: string, type?: ValueType): ValueType | undefined {
  const own = owner.constructor as Class | undefined;
  if (typeof own !== 'function' || own === Object) {
    return type?.kind === 'object' ? type.shape.fields.get(name)?.type : undefined;
  }
  return storedTypeOf(own, name)?.type ?? shapeOf(own).fields.get(name)?.type;
}
