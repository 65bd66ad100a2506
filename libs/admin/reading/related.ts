import type { Access } from '../access/access.js';
import type { Rows } from '../access/rows.js';
import type { Values } from '../messages.js';
import { addressOf, type Key } from '../model/address.js';
import { among } from '../model/criteria.js';
import type { Collection, Reference } from '../model/relations.js';

/** Finds the row that each of `rows` refers to, in one statement. Undefined if it may not be read. */
export async function referred(
  access: Access,
  { target, link, values }: Reference,
  rows: readonly Values[],
): Promise<((row: Values) => Values | undefined) | undefined> {
  const keyIn = (row: Values): Key => values.map(({ name }) => row[name]);
  const found = await (await access.readable(target))?.holding(rows.map(keyIn), link.far);
  return (
    found && ((row) => (keyIn(row).includes(null) ? undefined : found.get(addressOf(keyIn(row)))))
  );
}

/**
 * The items that pass the filter of `items`, for each parent's key, in two statements. Undefined
 * if there are more than `most`, counting those that do not pass.
 */
export async function itemsOf(
  collection: Collection,
  items: Rows,
  parents: readonly Key[],
  most: number,
): Promise<Values[][] | undefined> {
  const pairs = await pairsOf(collection, parents, most);
  if (!pairs) return undefined;
  const found = await items.holding(pairs.map(([, item]) => item));
  const owners = new Map<string, string[]>();
  for (const [parent, item] of pairs) {
    const address = addressOf(item);
    if (!owners.has(address)) owners.set(address, []);
    owners.get(address)!.push(addressOf(parent));
  }
  const groups = new Map(parents.map((key) => [addressOf(key), [] as Values[]]));
  // They come in the order of their keys, and sorting keeps that among equal positions.
  const ordered = [...found];
  if (items.resource.table.position) {
    ordered.sort(([, a], [, b]) => Number(a.position ?? 0) - Number(b.position ?? 0));
  }
  for (const [address, row] of ordered) {
    for (const owner of owners.get(address) ?? []) groups.get(owner)?.push(row);
  }
  return parents.map((key) => groups.get(addressOf(key))!);
}

/** Criteria for the items of one parent. */
export async function criteriaOfItems(collection: Collection, parent: Key): Promise<object> {
  const { table, target, inverse } = collection.link;
  if (inverse) return { [inverse.property.path]: among(table, table.keys, [parent]) };
  const pairs = await pairsOf(collection, [parent], Number.MAX_SAFE_INTEGER - 1);
  return among(
    target,
    target.keys,
    pairs!.map(([, item]) => item),
  );
}

async function pairsOf(
  { link, pairs }: Collection,
  parents: readonly Key[],
  most: number,
): Promise<[parent: Key, item: Key][] | undefined> {
  if (parents.length === 0) return [];
  const { table } = link;
  const { items, hasNext } = await pairs
    .of((all) => all.where(among(table, table.keys, parents), false))
    .toUncountedPage({ pageSize: Math.max(1, most) });
  if (hasNext || items.length > most) return undefined;
  const { length } = table.keys;
  return (items as unknown as Key[]).map((both) => [both.slice(0, length), both.slice(length)]);
}
