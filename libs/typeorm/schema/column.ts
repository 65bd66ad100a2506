import type { Driver, ValueTransformer } from 'typeorm';
import { isRecord } from '../../common/index.js';
import type { ValueType } from '../../fields/index.js';
import type { Dialect } from '../dialects/dialect.js';
import { limiterOf, type Parser, parserOf, UNFIT } from './parsers.js';
import { Property } from './property.js';
import { type Reader, readerOf } from './readers.js';
import {
  type ColumnMetadata,
  declaredTypeOfColumn,
  kindOf,
  typeNameOf,
  type ValueKind,
  valueTypeOf,
} from './value-kind.js';

/** One column, and how its values travel to and from the database. */
export class Column {
  readonly name: string;
  readonly sql: string;
  readonly kind: ValueKind;
  /** Absent for the foreign key of a relation that has no property for it. */
  readonly property?: Property;
  /** The value for an entity, from what the driver returned. */
  readonly read: Reader;
  /** The column that says what the values are: for a bare foreign key, the one it refers to. */
  private readonly typed: ColumnMetadata;
  /** The same without its transformer, for the driver's own conversions. */
  private readonly bare: ColumnMetadata;
  private readonly declared: unknown;
  private readonly transformers: ValueTransformer[];
  private readonly parse: Parser;
  private readonly limit?: Parser;
  private readonly spatial: Dialect['spatial'];

  constructor(
    readonly metadata: ColumnMetadata,
    readonly index: number,
    private readonly driver: Driver,
    private readonly dialect: Dialect,
  ) {
    const isBare =
      metadata.isVirtual || metadata.relationMetadata?.propertyName === metadata.propertyName;
    this.name = metadata.databaseName;
    this.sql = driver.escape(this.name);
    this.property = isBare ? undefined : new Property(metadata);
    this.typed = (isBare && metadata.referencedColumn) || metadata;
    this.bare = Object.create(this.typed, { transformer: { value: undefined } }) as ColumnMetadata;
    this.kind = kindOf(this.typed, driver);
    this.declared = declaredTypeOfColumn(this.typed, this.kind);
    this.transformers = [this.typed.transformer ?? []].flat();
    const bits = dialect.bitsOf(typeNameOf(this.typed, driver));
    this.parse = parserOf(this.kind, this.typed, bits);
    this.limit = limiterOf(this.kind, this.typed);
    this.read = this.readerAs(undefined);
    this.spatial = driver.spatialTypes.includes(this.typed.type) ? dialect.spatial : undefined;
  }

  /** The database numbers new rows in it, in the order of their inserts. */
  get isCounter(): boolean {
    return this.metadata.generationStrategy === 'increment';
  }

  /**
   * `String` for a decimal that may outgrow a number and whose property tells no type. Read that
   * way, all its values are of one type, and each can be written back.
   */
  get exactType(): StringConstructor | undefined {
    const { precision, isPrimary, referencedColumn } = this.metadata;
    const isWide = this.kind === 'decimal' && (precision ?? Infinity) > 15;
    return isWide && this.declared === Object && !isPrimary && !referencedColumn
      ? String
      : undefined;
  }

  /** It is written as text, but PostgreSQL's driver reads it as an object. */
  get isReadAsObject(): boolean {
    const { type, isArray, transformer } = this.typed;
    if (this.driver.options.type !== 'postgres' || isArray || transformer) return false;
    return (
      type === 'interval' || (this.declared === String && /^(point|circle)$/.test(String(type)))
    );
  }

  /** What to select for `read`, given the SQL that names the column. */
  selected(sql: string): string {
    return this.spatial?.read(sql, this.typed) ?? this.dialect.select(sql, this.kind);
  }

  /** What to assign to the column, given the placeholder of `toStored()`. */
  assigned(placeholder: string): string {
    return this.spatial?.write(placeholder, this.typed) ?? placeholder;
  }

  /** Reads the column for a property of another type; by default, for the entity's own. */
  readerAs(declared: unknown): Reader {
    const { kind, transformers, driver, bare } = this;
    // Transformers are written for what servers send: decimals and big integers as text.
    const isText = kind === 'decimal' || kind === 'bigint';
    const wanted = transformers.length > 0 ? isText && String : (declared ?? this.declared);
    const convert =
      readerOf(kind, wanted, bare.scale) ?? ((raw) => driver.prepareHydratedValue(raw, bare));
    const read: Reader = (raw) => (raw == null ? null : convert(raw));
    if (transformers.length === 0) return read;
    return (raw) =>
      transformers.reduceRight(
        (value, { from }, i) => from.call(transformers[i], value),
        read(raw),
      );
  }

  valueTypeAs(declared: unknown): ValueType {
    return valueTypeOf(this.kind, declared ?? this.declared, this.typed);
  }

  /** The parameter to compare the column with, or `UNFIT`. */
  toParameter(value: unknown): unknown {
    return this.prepare(this.transform(value));
  }

  /** The parameter to store, or `UNFIT`. */
  toStored(value: unknown): unknown {
    return this.prepare(this.transform(value), this.limit);
  }

  /** The parameter that finds a value which the database returned. */
  rawToParameter(raw: unknown): unknown {
    return this.kind === 'bigint' ? this.prepare(raw) : raw;
  }

  /** Equal for values that would be stored alike. */
  fingerprint(value: unknown): unknown {
    const transformed = this.transform(value);
    if (transformed == null) return null;
    if (this.kind === 'json') return JSON.stringify(transformed, withSortedKeys);
    const stored = this.prepare(transformed, this.limit);
    return textOf(stored === UNFIT ? transformed : stored);
  }

  transform(value: unknown): unknown {
    let result = value;
    for (const transformer of this.transformers) result = transformer.to(result);
    return result;
  }

  private prepare(value: unknown, limit?: Parser): unknown {
    if (value == null) return value;
    let parsed = this.parse(value);
    if (limit && parsed !== UNFIT) parsed = limit(parsed);
    if (typeof parsed === 'bigint') return this.dialect.bigint(parsed);
    const isDrivers = this.kind === 'instant' || this.kind === 'json' || this.kind === 'other';
    return isDrivers && parsed !== UNFIT
      ? this.driver.preparePersistentValue(parsed, this.bare)
      : parsed;
  }
}

/** A value as text, such that equal values give equal texts. */
export function textOf(value: unknown): string {
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex');
  return JSON.stringify(value, withSortedKeys);
}

function withSortedKeys(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return String(value);
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
