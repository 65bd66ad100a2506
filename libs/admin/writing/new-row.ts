import { isDeepStrictEqual } from 'node:util';
import { InstanceChecker } from 'typeorm';
import { isRecord } from '../../common/index.js';
import { ValidationException } from '../../mediator/index.js';
import type { Column, Table } from '../../typeorm/index.js';
import type { Access } from '../access/access.js';
import { isManaged, isManagedTree } from '../model/values.js';
import type { Target } from './writer.js';

/**
 * Gives a new row what its filter demands and its form did not say, such as its tenant. Fails if
 * the row needs a value that nothing can give it.
 */
export async function complete(
  access: Access,
  { resource, entity, parent }: Target,
  changes: Map<Column, unknown>,
): Promise<void> {
  const { table, store, listing, inputs } = resource;
  if (isManagedTree(table)) {
    const text = `${listing.label} cannot be added here, as they form a tree that the admin does not keep.`;
    throw new ValidationException({ '': [text] });
  }
  for (const [column, value] of demandedBy(table, (await access.rows(resource)).filter)) {
    if (changes.get(column) == null) changes.set(column, value);
  }
  const listens = store.dataSource.subscribers.some((one) => 'beforeInsert' in one);
  if (listens || table.metadata.beforeInsertListeners.length > 0) return;
  const isGiven = (wanted: Column): boolean =>
    changes.has(wanted) ||
    wanted.property?.get(entity) !== undefined ||
    inputs.some(({ values }) => values.some(({ column }) => column === wanted)) ||
    (!!parent && (parent.collection.link.far.includes(wanted) || wanted === table.position));
  if (table.columns.every((column) => !isNeeded(column) || isGiven(column))) return;
  const text = `${listing.label} cannot be added here, as they need a value that the admin does not edit.`;
  throw new ValidationException({ '': [text] });
}

function isNeeded(column: Column): boolean {
  const { isNullable, isInsert, default: stated } = column.metadata;
  return !isNullable && !isManaged(column) && isInsert && stated === undefined;
}

/** The table's own columns that must have one value for a row to pass the criteria. */
function demandedBy(table: Table, criteria: object, prefix = ''): [Column, unknown][] {
  if (Array.isArray(criteria)) {
    const [first = [], ...others] = criteria.map((one: object) => demandedBy(table, one, prefix));
    return first.filter(([column, value]) =>
      others.every((other) => isDeepStrictEqual(new Map(other).get(column), value)),
    );
  }
  return Object.entries(criteria).flatMap(([name, value]): [Column, unknown][] => {
    if (value == null || InstanceChecker.isFindOperator(value)) return [];
    const { column, links } = table.route(prefix + name);
    if (column) return links.length === 0 ? [[column, value]] : [];
    if (Array.isArray(value) || (isRecord(value) && value.constructor === Object)) {
      return demandedBy(table, value, `${prefix}${name}.`);
    }
    // What is left names a related row, as its entity or by its key.
    const [link, further] = links;
    if (link?.kind !== 'parent' || further) return [];
    return link.own.map((own, i) => [
      own,
      isRecord(value) ? link.far[i].property?.get(value) : value,
    ]);
  });
}
