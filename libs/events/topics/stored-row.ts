import { type Column, RowChange, type Table } from '../../typeorm/index.js';
import type { EventData } from '../domain-event.js';
import { writePayload } from '../storage/payload.js';

interface StoredRow {
  /** The discriminator's value, where entities share a table. */
  type?: string;
  row: EventData;
  old?: EventData;
  changed?: string[];
}

/**
 * A change as JSON, by column names. Values pass through their transformers, so what is encrypted
 * in its table is encrypted here.
 */
export function writeRowChange({ kind, table, values, before, changed }: RowChange): string {
  const byName = (some: readonly unknown[]): EventData =>
    Object.fromEntries(
      table.columns
        .filter(({ index, metadata }) => metadata.isSelect && some[index] !== undefined)
        .map((column) => [column.name, toStored(column, some[column.index])]),
    );
  const stored: StoredRow = {
    ...(table.discriminator && { type: table.metadata.discriminatorValue }),
    row: byName(values),
    ...(kind === 'updated' && { old: byName(before), changed: changed.map(({ name }) => name) }),
  };
  return writePayload(stored, table.name, true);
}

/** Columns that the entity has lost since are left out. */
export function readRowChange(data: EventData, kind: RowChange['kind'], base: Table): RowChange {
  const { type, row, old = {}, changed = [] } = data as unknown as StoredRow;
  const table = base.subtypes.find(({ metadata }) => metadata.discriminatorValue === type) ?? base;
  const byIndex = (some: EventData): unknown[] =>
    table.columns.map((column) =>
      Object.hasOwn(some, column.name) ? fromStored(column, some[column.name]) : undefined,
    );
  const columns = changed.flatMap((name) => table.columnNamed(name) ?? []);
  return new RowChange(kind, table, byIndex(row), byIndex(old), columns);
}

function toStored(column: Column, value: unknown): unknown {
  const stored = column.transform(value);
  return column.kind === 'json' && stored != null ? JSON.parse(JSON.stringify(stored)) : stored;
}

function fromStored({ kind, metadata }: Column, stored: unknown): unknown {
  const { isVirtual, referencedColumn, transformer } = metadata;
  const transformers = [(isVirtual ? referencedColumn?.transformer : transformer) ?? []].flat();
  // Transformers are written for what servers send: decimals and big integers as text.
  const isText = transformers[0] && stored != null && (kind === 'decimal' || kind === 'bigint');
  return transformers.reduceRight<unknown>(
    (value, one) => one.from(value),
    isText ? String(stored) : stored,
  );
}
