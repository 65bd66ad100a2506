import { randomUUID } from 'node:crypto';
import type { Table } from '../schema/table.js';
import type { Changes } from './entry.js';

/** Adds what a new row gets besides the entity's own values. */
export function completeNewRow(table: Table, values: Changes): Changes {
  const now = new Date();
  for (const column of table.columns) {
    const { metadata } = column;
    if (values.get(column) != null) continue;
    if (metadata.isVersion) values.set(column, 1);
    else if (metadata.isCreateDate || metadata.isUpdateDate) values.set(column, now);
    else if (column === table.discriminator) values.set(column, table.metadata.discriminatorValue);
    else if (metadata.generationStrategy === 'uuid') values.set(column, randomUUID());
    else if (metadata.isGenerated) values.delete(column);
    // A transformer may supply what the entity leaves out.
    else if (
      !values.has(column) &&
      metadata.isInsert &&
      column.property &&
      column.transform(undefined) != null
    ) {
      values.set(column, undefined);
    }
  }
  return values;
}
