import { isDeepStrictEqual } from 'node:util';
import { itemPath, memberPath } from '../../fields/index.js';
import { conflict } from '../../mediator/index.js';
import type { Values } from '../messages.js';
import { addressOf } from '../model/address.js';
import { childIdName, inlineInputsOf, isSortable } from '../model/inputs.js';
import type { Collection } from '../model/relations.js';
import type { Resource } from '../model/resource.js';
import type { Target, Writer } from './writer.js';

/**
 * Adds, changes and removes a row's children to match its command, each with the scope that this
 * takes. Those outside their own filter are not among the stored ones, and so they stay.
 */
export async function writeChildren(
  writer: Writer,
  owner: Target,
  collection: Collection,
): Promise<void> {
  const { access } = writer;
  const { field = '', label, link, target: resource } = collection;
  const rows = owner.given[field] as Values[];
  const stored = (owner.before?.[field] ?? []) as Values[];
  const idName = childIdName(collection);
  const addressIn = (row: Values): string => addressOf(resource.keyOf(row[idName]) ?? []);
  const unmatched = new Map(stored.map((row) => [addressIn(row), row]));
  const loaded = [...(link.itemsOf(owner.entity) ?? [])];
  const entities = new Map(loaded.map((one) => [addressOf(resource.keyOfEntity(one)), one]));
  const keys = inlineInputsOf(collection).filter(({ values }) =>
    values.every(({ column }) => column.metadata.isPrimary),
  );
  const written: object[] = [];
  for (const [index, given] of rows.entries()) {
    const path = itemPath(field, index);
    const isNamed = owner.before !== undefined && (given[idName] ?? '') !== '';
    const named = isNamed ? unmatched.get(addressIn(given)) : undefined;
    if (isNamed && !named) {
      writer.checks.refuse({ path: memberPath(path, idName), label });
      continue;
    }
    // A row with another key is another row.
    const before =
      named && keys.every(({ name }) => isDeepStrictEqual(given[name], named[name]))
        ? named
        : undefined;
    if (before) unmatched.delete(addressIn(before));
    const entity = before
      ? entities.get(addressIn(before))!
      : (resource.table.metadata.create() as object);
    const parent = { collection, entity: owner.entity };
    const isChanged = await writer.write({ resource, entity, given, before, path, parent });
    written.push(entity);
    if (before && !isChanged) continue;
    await access.require(before ? 'update' : 'create', resource);
    if (before) requireVersion(resource, given, before, path);
    else loaded.push(entity);
    writer.children.push([resource, entity]);
  }
  if (unmatched.size > 0) await access.require('delete', resource);
  for (const row of unmatched.values()) {
    writer.removed.push([resource, resource.keyOf(row[idName])!]);
  }
  const known = new Set(entities.values());
  if (!isSortable(resource)) append(resource, written, known);
  else if (renumber(resource, written, known)) await access.require('update', resource);
  link.property.set(owner.entity, loaded);
}

function requireVersion(
  { version, store, listing }: Resource,
  given: Values,
  before: Values,
  path: string,
): void {
  const seen = version && given[version.name];
  if (seen == null || isDeepStrictEqual(seen, before[version!.name])) return;
  throw conflict({ [path]: [store.messages.text('stale', listing.noun.toLowerCase())] });
}

/** Stored children keep their positions, and new ones come after them. */
function append(
  { table }: Resource,
  children: readonly object[],
  stored: ReadonlySet<object>,
): void {
  const property = table.position?.property;
  if (!property) return;
  let last = Math.max(-1, ...[...stored].map((child) => Number(property.get(child) ?? -1)));
  for (const child of children) if (!stored.has(child)) property.set(child, ++last);
}

/** Each keeps its position if that still comes after the last. Answers whether a stored one moved. */
function renumber(
  { table }: Resource,
  children: readonly object[],
  stored: ReadonlySet<object>,
): boolean {
  const property = table.position?.property;
  let last = -1;
  let hasMoved = false;
  for (const child of property ? children : []) {
    const own = stored.has(child) ? (property!.get(child) as number | null) : null;
    const stays = own !== null && (own > last || child === children[0]);
    hasMoved ||= own !== null && !stays;
    property!.set(child, (last = stays ? own : last + 1));
  }
  return hasMoved;
}
