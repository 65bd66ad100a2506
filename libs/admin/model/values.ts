import { isDeepStrictEqual } from 'node:util';
import { type Class, isClass } from '../../common/index.js';
import { type Field, flattened, labelFor, shapeOf, type ValueType } from '../../fields/index.js';
import { type Column, pathOf, type Table } from '../../typeorm/index.js';
import type { Exposure } from './exposure.js';

/** A column that the admin shows. */
export interface Value {
  /** Its field in rows and messages: `address.city` is `addressCity`, and `album.id` `albumId`. */
  readonly name: string;
  /** What criteria call it. */
  readonly path: string;
  readonly label: string;
  readonly column: Column;
  readonly type: ValueType;
  /** What the entity's own decorators say, if they are about values of this type. */
  readonly declared?: Field;
  /** What each new row has unless it is given another. */
  readonly initial: unknown;
  /** The class or the database makes one for each new row instead, such as a token or the time. */
  readonly isMadeAnew: boolean;
  /** SQL can compare and sort it as it is shown. */
  readonly isComparable: boolean;
}

const HELD_AS: Partial<Record<ValueType['kind'], string>> = {
  digits: 'text',
  day: 'text',
  time: 'text',
  isoText: 'text',
};

export function valuesOf(table: Table, exposure: Exposure): Value[] {
  const blanks = [table.metadata.create(), table.metadata.create()] as object[];
  const names = new Set(table.columns.flatMap(({ property }) => property?.path ?? []));
  return table.columns.flatMap((column) => {
    const links = table.links.filter(({ kind, own }) => kind === 'parent' && own.includes(column));
    // A reference to a hidden column would repeat its value.
    const repeats = links.some(({ own, far }) => exposure.hides(far[own.indexOf(column)]));
    if (exposure.hides(column) || repeats || (!column.property && links.length === 0)) return [];
    const path = pathOf(table, column);
    const isBareKey = !column.property && links[0].own.length === 1;
    let name = flattened(isBareKey ? `${links[0].property.path}.id` : path);
    while (name !== path && names.has(name)) name += '_';
    names.add(name);
    const own = declaredField(column);
    const stored = column.valueTypeAs(column.exactType);
    const declared = own && agrees(own.type, stored) ? own : undefined;
    const type = typeOf(stored, declared);
    const label = own?.display.label ?? labelFor(name);
    const [first, second] = blanks.map((blank) => column.property?.get(blank));
    const isMadeAnew =
      first instanceof Date ||
      !isDeepStrictEqual(first, second) ||
      (first == null && typeof column.metadata.default === 'function');
    const initial = isMadeAnew ? undefined : (first ?? statedDefault(column, type));
    const isComparable = !['json', 'list', 'unknown'].includes(stored.kind);
    return { name, path, label, column, type, declared, initial, isMadeAnew, isComparable };
  });
}

/** The database or the unit of work writes it. */
export function isManaged({ metadata }: Column): boolean {
  const { isGenerated, isVersion, isCreateDate, isUpdateDate, isDiscriminator } = metadata;
  const isComputed = metadata.isVirtualProperty || Boolean(metadata.asExpression);
  return isGenerated || isVersion || isCreateDate || isUpdateDate || isDiscriminator || isComputed;
}

/** Besides each row's parent, TypeORM stores paths that only its `TreeRepository` keeps right. */
export function isManagedTree({ metadata: { treeType } }: Table): boolean {
  return treeType !== undefined && treeType !== 'adjacency-list';
}

export function isSettable({ column, type }: Value): boolean {
  return !isManaged(column) && (type.kind === 'list' ? type.item : type).kind !== 'unknown';
}

function declaredField({ metadata, property }: Column): Field | undefined {
  const owner: unknown = metadata.embeddedMetadata?.type ?? metadata.entityMetadata.target;
  if (!property || !isClass(owner)) return undefined;
  return shapeOf(owner as Class).fields.get(metadata.propertyName);
}

/** A `date` column is read as text, whatever its property's rules say of `Date`s. */
function agrees(own: ValueType, stored: ValueType): boolean {
  const [first, second] = [own, stored].map(({ kind }) => HELD_AS[kind] ?? kind);
  return first === second || [first, second].some((kind) => /^(unknown|enum|json)$/.test(kind));
}

/** Rules narrow text to an enum, and tell what a transformer or an array column holds. */
function typeOf(stored: ValueType, declared: Field | undefined): ValueType {
  const own = declared?.type ?? stored;
  const item = own.kind === 'list' ? own.item : own;
  if (['unknown', 'object', 'dictionary', 'file'].includes(item.kind)) return stored;
  if (stored.kind === 'list') return own.kind === 'list' ? own : stored;
  return own.kind === 'enum' || stored.kind === 'unknown' ? own : stored;
}

function statedDefault({ metadata }: Column, type: ValueType): unknown {
  const stated: unknown = metadata.default;
  if (typeof stated === 'function' || stated == null || metadata.transformer) return undefined;
  if (type.kind === 'boolean') return stated !== 'false' && stated !== '0' && Boolean(stated);
  if (type.kind === 'number') return Number(stated);
  if (type.kind === 'enum') return stated;
  return HELD_AS[type.kind] || type.kind === 'text' ? String(stated) : undefined;
}
