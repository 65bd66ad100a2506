import { ColumnQuery, type Link, type Table } from '../../typeorm/index.js';
import type { Access } from '../access/access.js';
import { addressOf, type Key } from '../model/address.js';
import type { Catalog } from '../model/catalog.js';
import { among } from '../model/criteria.js';
import { loadKeyOf } from './assign.js';

/** What becomes of a row whose parent is deleted. A `part` is ours to delete, a `cascade` the database's. */
type Effect = 'part' | 'cascade' | 'detach' | 'block';

/** The rows that refer to deleted ones by one relation. */
export interface Affected {
  readonly link: Link;
  readonly effect: Effect;
  readonly keys: readonly Key[];
  /** There are more than the limit. */
  readonly isCut: boolean;
}

const keyQueries = new WeakMap<Table, ColumnQuery>();

/** Follows each foreign key that leads to the rows, whether or not the admin shows it. */
export async function affectedBy(
  { catalog }: Access,
  root: Table,
  keys: readonly Key[],
): Promise<Affected[]> {
  const going = new Set(keys.map((key) => root.sql + addressOf(key)));
  const affected: Affected[] = [];
  const steps: [Table, readonly Key[]][] = [[root, keys]];
  for (const [table, some] of steps) {
    for (const link of linksTo(catalog, table)) {
      const effect = effectOf(catalog, link);
      if (!effect) continue;
      const criteria = { [link.property.path]: among(link.target, link.target.keys, some) };
      const { items, hasNext } = await keysOf(catalog, link.table)
        .of((all) => all.where(criteria, false))
        .toUncountedPage({ pageSize: catalog.settings.limits.relatedRows });
      // A row is visited once, so cycles end.
      const found = (items as unknown as Key[]).filter(
        (key) => !going.has(link.table.sql + addressOf(key)),
      );
      if (found.length === 0) continue;
      affected.push({ link, effect, keys: found, isCut: hasNext });
      if (effect === 'block' || effect === 'detach' || hasNext) continue;
      for (const key of found) going.add(link.table.sql + addressOf(key));
      steps.push([link.table, found]);
    }
  }
  return affected.flatMap((group) => {
    if (group.effect === 'part' || group.effect === 'cascade') return group;
    const staying = group.keys.filter((key) => !going.has(group.link.table.sql + addressOf(key)));
    return staying.length > 0 || group.isCut ? { ...group, keys: staying } : [];
  });
}

/** Marks the rows and their parts as deleted. Nothing may block them. */
export async function remove(
  catalog: Catalog,
  table: Table,
  keys: readonly Key[],
  affected: readonly Affected[],
): Promise<void> {
  const { db } = catalog;
  const parts = affected.filter(({ effect }) => effect === 'part');
  const groups = [{ table, keys }, ...parts.map(({ link, keys }) => ({ table: link.table, keys }))];
  for (const group of groups) {
    for (const key of group.keys) {
      const type = group.table.metadata.target as new () => object;
      const entity = await db.load(type, loadKeyOf(group.table, key));
      if (!group.table.deleteDate) await unlink(catalog, group.table, entity);
      db.remove(entity);
    }
  }
}

/** Older schemas have no cascade on the tables between many-to-many sides. */
async function unlink({ store }: Catalog, table: Table, entity: object): Promise<void> {
  const links = store.schema.tables.flatMap((other) => other.links);
  for (const { junction, relation, own, far, table: owner, target } of links) {
    if (!junction || !relation.isOwning) continue;
    const sides = [
      { side: owner, names: junction.near, columns: own, rule: relation.onDelete },
      { side: target, names: junction.far, columns: far, rule: relation.inverseRelation?.onDelete },
    ];
    for (const { side, names, columns, rule } of sides) {
      if (side.sql !== table.sql || rule === 'RESTRICT') continue;
      const where = names.map((name, i) => `${name} = ${store.dialect.placeholder(i)}`);
      const values = columns.map((column) => column.toParameter(column.property?.get(entity)));
      await store.run(`DELETE FROM ${junction.sql} WHERE ${where.join(' AND ')}`, values);
    }
  }
}

function linksTo({ store }: Catalog, table: Table): Link[] {
  // Entities that share a table repeat its relations, and the first has all their rows.
  const tables = store.schema.tables.toSorted((a, b) => b.subtypes.length - a.subtypes.length);
  // The table between many-to-many sides may be an entity too. Its rows are links all the same.
  const between = new Set(
    tables.flatMap((other) => other.links.map(({ junction }) => junction?.sql)),
  );
  const links = new Map<string, Link>();
  for (const link of tables.flatMap((other) => other.links)) {
    const name = link.table.sql + link.own.map((column) => column.name).join();
    const isOurs =
      link.kind === 'parent' && link.target.sql === table.sql && !between.has(link.table.sql);
    if (isOurs && link.table.keys.length > 0 && !links.has(name)) links.set(name, link);
  }
  return [...links.values()];
}

function effectOf(catalog: Catalog, link: Link): Effect | undefined {
  const { table, target, inverse, relation } = link;
  const parent = catalog.at(target);
  const isInline = parent?.collections.some((one) => one.isInline && one.link === inverse);
  const detaches = relation.onDelete === 'SET NULL' || relation.onDelete === 'DEFAULT';
  const isStated = parent?.listing.options.inline !== undefined;
  const isRequired = link.own.some(({ metadata }) => !metadata.isNullable);
  const isOwned = inverse?.ownsRows || (isInline && (isRequired || (isStated && !detaches)));
  // A soft delete can be undone, so it takes only rows that can be brought back too.
  if (target.deleteDate) return isOwned && table.deleteDate ? 'part' : undefined;
  if (isOwned && !table.deleteDate && (isInline || relation.onDelete !== 'CASCADE')) return 'part';
  if (relation.onDelete === 'CASCADE') return 'cascade';
  return detaches ? 'detach' : 'block';
}

function keysOf({ store }: Catalog, table: Table): ColumnQuery {
  const columns = table.keys.map((column, index) => [String(index), column] as const);
  if (!keyQueries.has(table)) keyQueries.set(table, new ColumnQuery(store, table, Array, columns));
  return keyQueries.get(table)!;
}
