import { isDeepStrictEqual } from 'node:util';
import { SetupError } from '../../common/index.js';
import { keyOf } from '../query/related-rows.js';
import type { Column } from '../schema/column.js';
import type { Link } from '../schema/link.js';
import type { Table } from '../schema/table.js';

/** Stands for the key of an entity that is not inserted yet. */
export const UNSAVED = Symbol('unsaved');

export type Changes = Map<Column, unknown>;

/** A tracked entity, and what its row held when it was last read or written. */
export class Entry {
  /** By column index. */
  readonly values: unknown[] = [];
  /** The entities that each loaded relation held. */
  readonly related = new Map<Link, readonly object[]>();
  /** A transaction raises a version once. */
  isRaised = false;
  /** The version that it was loaded with, and whether the caller named it. */
  firstVersion?: unknown;
  isGuarded = false;
  /** It was taken out of its parent's collection, rather than removed by a call. */
  isOrphan = false;
  private readonly fingerprints: unknown[] = [];

  constructor(
    readonly entity: object,
    readonly table: Table,
    public state: 'new' | 'stored' | 'removed' | 'gone',
  ) {}

  get identity(): string {
    return identityOf(this.table, this.stored(this.table.keys));
  }

  stored(columns: readonly Column[]): unknown[] {
    return columns.map(({ index }) => this.values[index]);
  }

  remember(column: Column, value: unknown): void {
    const isMutable = typeof value === 'object' && value !== null;
    this.values[column.index] = isMutable ? copyOf(value) : value;
    if (isMutable) this.fingerprints[column.index] = column.fingerprint(value);
  }

  /** Takes the entity's properties for what the row holds. */
  rememberProperties(): void {
    for (const column of this.table.columns) {
      const value = column.property?.get(this.entity);
      if (value !== undefined && column !== this.table.version) this.remember(column, value);
    }
  }

  /** The columns whose values differ from the row's. `undefined` is no change. */
  changes(isUnsaved: (entity: object) => boolean): Changes {
    const { table, entity } = this;
    const changes: Changes = new Map();
    for (const column of table.columns) {
      const value = column.property?.get(entity);
      if (value !== undefined && this.differs(column, value)) changes.set(column, value);
    }
    for (const link of table.links) {
      const target =
        link.kind === 'parent' ? (link.property.get(entity) as object | null) : undefined;
      if (target === undefined) continue;
      if (this.related.has(link) && target === (this.related.get(link)![0] ?? null)) continue;
      link.own.forEach((column, i) => {
        if (target === null && changes.has(column)) return;
        const value = target && (isUnsaved(target) ? UNSAVED : keyIn(target, link, i));
        if (value === UNSAVED || this.differs(column, value)) changes.set(column, value);
        else if (this.state === 'new') changes.delete(column);
      });
    }
    for (const column of changes.keys()) {
      if (!this.isWritable(column)) changes.delete(column);
    }
    return changes;
  }

  private differs(column: Column, value: unknown): boolean {
    const before = this.values[column.index];
    if (before === undefined) return true;
    if (typeof before === 'object' && before !== null) {
      // A transformer that encrypts gives another fingerprint each time.
      const isCopy = column.metadata.transformer && before !== value;
      if (isCopy && isDeepStrictEqual(before, value)) return false;
      return this.fingerprints[column.index] !== column.fingerprint(value);
    }
    return before !== value && column.fingerprint(before) !== column.fingerprint(value);
  }

  private isWritable({ metadata, property, name }: Column): boolean {
    if (metadata.isVersion || metadata.isVirtualProperty || metadata.asExpression) return false;
    if (this.state === 'new') return metadata.isInsert;
    if (!metadata.isPrimary) return metadata.isUpdate && !metadata.isDiscriminator;
    throw new SetupError(
      `The key "${property?.path ?? name}" of a tracked ${this.table.name} was changed. ` +
        'Remove the entity and add a new one instead.',
    );
  }
}

/** Entities that share a table by inheritance share their identities. */
export function identityOf({ sql, keys }: Table, values: readonly unknown[]): string {
  return `${sql}${keyOf(keys.map((key, i) => key.fingerprint(values[i])))}`;
}

/** One value of the key by which `link` refers to `target`. */
export function keyIn(target: unknown, link: Link, index: number): unknown {
  // TypeORM also takes the bare key in place of the entity.
  if (typeof target !== 'object') return target;
  return link.far[index].metadata.getEntityValue(target!) ?? UNSAVED;
}

export function copyOf(value: object): unknown {
  if (value instanceof Date) return new Date(value);
  if (Buffer.isBuffer(value)) return Buffer.from(value);
  if (Array.isArray(value)) return value.map((item: object) => item && copyOf(item));
  if (typeof value !== 'object' || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, item && copyOf(item)]),
  );
}
