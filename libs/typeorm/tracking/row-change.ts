import type { Values } from '../dialects/dialect.js';
import type { Column } from '../schema/column.js';
import type { Table } from '../schema/table.js';

/** A write to one row of a watched table. Values go by column index; unknown ones are `undefined`. */
export class RowChange {
  constructor(
    readonly kind: 'inserted' | 'updated' | 'deleted',
    readonly table: Table,
    /** After the write; for a deleted row, before it. */
    readonly values: Values,
    readonly before: Values = [],
    readonly changed: readonly Column[] = [],
  ) {}
}
