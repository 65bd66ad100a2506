import type { Driver, EntityMetadata } from 'typeorm';
import { isClass } from '../../common/index.js';
import { membersFrom, shapeOf, type ValueType } from '../../fields/index.js';
import type { SqlType } from '../../mapping/index.js';

export type ColumnMetadata = EntityMetadata['columns'][number];
export type RelationMetadata = EntityMetadata['relations'][number];

/** What a column holds, whatever its database calls the type. */
export type ValueKind =
  | 'integer'
  | 'bigint'
  | 'decimal'
  | 'float'
  | 'boolean'
  | 'text'
  | 'uuid'
  | 'enum'
  | 'day'
  | 'time'
  | 'instant'
  | 'json'
  | 'binary'
  | 'other';

const KINDS: [RegExp, ValueKind][] = [
  [/^(simple-)?enum$/, 'enum'],
  [/^(simple-)?jsonb?$/, 'json'],
  [/^bool(ean)?$/, 'boolean'],
  [/^(bigint|int8|unsigned big int)$/, 'bigint'],
  [/^((tiny|small|medium)?int[24]?|integer)$/, 'integer'],
  [/^(dec(imal)?|numeric|fixed)$/, 'decimal'],
  [/^(real|float[48]?|double( precision)?)$/, 'float'],
  [/^uuid$/, 'uuid'],
  [/^date$/, 'day'],
  [/^time( without time zone)?$/, 'time'],
  [/^(datetime|timestamp)/, 'instant'],
  [/char|text$|^clob$/, 'text'],
  [/blob|binary|bytea/, 'binary'],
];

export function isNumeric(kind: ValueKind): boolean {
  return kind === 'integer' || kind === 'bigint' || kind === 'decimal' || kind === 'float';
}

export function typeNameOf(column: ColumnMetadata, driver: Driver): string {
  if (column.type === Boolean) return 'boolean';
  return typeof column.type === 'string' ? column.type : driver.normalizeType(column);
}

/** The property's TypeScript type, where the compiler recorded it. */
function reflectedTypeOf({ target, propertyName }: ColumnMetadata): unknown {
  if (typeof target !== 'function') return undefined;
  return Reflect.getMetadata('design:type', target.prototype as object, propertyName);
}

/** A union with null reflects no type. The rules or the default of a number may still tell it. */
export function declaredTypeOfColumn(column: ColumnMetadata, kind: ValueKind): unknown {
  const { target, propertyName } = column;
  const reflected = reflectedTypeOf(column);
  if (reflected !== Object || !isClass(target) || !isNumeric(kind)) return reflected;
  const field = shapeOf(target).fields.get(propertyName);
  return (field && declaredClassOf(field.type)) ?? reflected;
}

const CLASSES: Partial<Record<ValueType['kind'], SqlType | BigIntConstructor>> = {
  number: Number,
  text: String,
  digits: String,
  bigint: BigInt,
  boolean: Boolean,
  instant: Date,
};

/** The class that a field's decorators or default ask for, if they tell. */
export function declaredClassOf({ kind }: ValueType): SqlType | BigIntConstructor | undefined {
  return CLASSES[kind];
}

export function kindOf(column: ColumnMetadata, driver: Driver): ValueKind {
  if (column.isArray) return 'other';
  const name = typeNameOf(column, driver);
  const kind = KINDS.find(([pattern]) => pattern.test(name))?.[1] ?? 'other';
  if (kind !== 'integer' || column.transformer) return kind;
  // A nullable foreign key reflects no type, but the key that it refers to does.
  const declared = reflectedTypeOf(column.referencedColumn ?? column);
  if (declared === Boolean) return 'boolean';
  // SQLite generates keys only for `integer`, which holds 64 bits there.
  return declared === String || declared === BigInt ? 'bigint' : kind;
}

/** How forms and documents should see a value of this kind that is read as `declared`. */
export function valueTypeOf(
  kind: ValueKind,
  declared: unknown,
  column?: ColumnMetadata,
): ValueType {
  if (column?.transformer && !(isNumeric(kind) && declared === Number)) return { kind: 'unknown' };
  const members = column?.enum && membersFrom(column.enum);
  const isList = column?.isArray || column?.type === 'simple-array' || column?.type === 'set';
  if (isList) {
    const item = column.isArray ? 'unknown' : 'text';
    return { kind: 'list', item: members ? { kind: 'enum', members } : { kind: item } };
  }
  if (members) return { kind: 'enum', members };
  const decimals = column?.scale ?? undefined;
  switch (kind) {
    case 'integer':
      return { kind: 'number', integer: true };
    case 'bigint':
      if (declared === Number) return { kind: 'number', integer: true };
      return declared === BigInt ? { kind: 'bigint' } : { kind: 'digits', decimals: 0 };
    case 'decimal':
      return { kind: declared === String ? 'digits' : 'number', decimals };
    case 'float':
      return { kind: 'number' };
    case 'uuid':
    case 'enum':
      return { kind: 'text' };
    case 'binary':
    case 'other':
      return { kind: 'unknown' };
    default:
      return { kind };
  }
}
