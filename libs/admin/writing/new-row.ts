import { InstanceChecker } from 'typeorm';
import { isRecord } from '../../common/index.js';
import { ValidationException } from '../../mediator/index.js';
import type { Column } from '../../typeorm/index.js';
import type { Access } from '../access/access.js';
import { isManaged } from '../model/values.js';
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
  for (const [path, value] of plainCriteria((await access.rows(resource)).filter)) {
    const { column, links } = table.route(path);
    if (column && links.length === 0 && changes.get(column) == null) changes.set(column, value);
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

/** The paths in criteria that must equal one value. */
function plainCriteria(criteria: object, prefix = ''): [path: string, value: unknown][] {
  if (Array.isArray(criteria)) return [];
  return Object.entries(criteria).flatMap(([name, value]): [string, unknown][] => {
    if (value === null || InstanceChecker.isFindOperator(value) || Array.isArray(value)) return [];
    const isNested = isRecord(value) && value.constructor === Object;
    return isNested ? plainCriteria(value, `${prefix}${name}.`) : [[prefix + name, value]];
  });
}
