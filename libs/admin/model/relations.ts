import pluralize from 'pluralize';
import { SetupError } from '../../common/index.js';
import { flattened, labelFor } from '../../fields/index.js';
import { ColumnQuery, type Link, type NamedColumn, type Table } from '../../typeorm/index.js';
import type { CollectionClasses } from '../classes.js';
import { type Exposure, membersOf } from './exposure.js';
import type { Resource } from './resource.js';
import type { Value } from './values.js';

/** A foreign key that the admin shows. */
export interface Reference {
  readonly name: string;
  readonly label: string;
  readonly link: Link;
  /** In the order of the link's columns. */
  readonly values: readonly Value[];
  /** Absent if the entity is not listed. */
  readonly target?: Resource;
}

/** A to-many relation between two listed entities. */
export interface Collection {
  readonly name: string;
  readonly label: string;
  readonly link: Link;
  readonly target: Resource;
  readonly classes: CollectionClasses;
  /** Its rows are parts of their parent. */
  readonly isInline: boolean;
  /** The field of the parent's form, if that edits it. */
  readonly field?: string;
  /** Reads a row for each item: the parent's key and then the item's, by position. */
  readonly pairs: ColumnQuery;
}

export function referencesOf(
  resource: Resource,
  all: ReadonlyMap<Table, Resource>,
  exposure: Exposure,
): Reference[] {
  return resource.table.links.flatMap((link) => {
    const values = link.kind === 'parent' ? resource.valuesAt(link.own) : [];
    if (values.length === 0 || !values.every(Boolean) || exposure.hides(link)) return [];
    const name = flattened(link.property.path);
    const stated = values.length === 1 ? values[0].declared?.display.label : undefined;
    return { name, label: stated ?? labelFor(name), link, values, target: all.get(link.target) };
  });
}

export function collectionsOf(
  resource: Resource,
  all: ReadonlyMap<Table, Resource>,
  exposure: Exposure,
): Collection[] {
  const { table, listing, store } = resource;
  const stated = listing.options.inline && membersOf(table, 'inline', listing.options.inline);
  const collections = table.links.flatMap((link): Collection | [] => {
    const name = link.property.path;
    const target = all.get(link.target);
    if (!target || !listing.collections.has(name) || exposure.hides(link)) return [];
    const isInline =
      link.kind === 'child' && (stated ? stated.includes(link) : isPart(link, store.schema.tables));
    const isLinked = link.kind === 'junction' && link.relation.isOwning;
    const field = isInline ? name : isLinked ? `${pluralize.singular(name)}Ids` : undefined;
    const columns = [
      ...table.keys.map((column) => [column] as const),
      ...link.target.keys.map((column) => [column, [link]] as const),
    ].map((rest, index): NamedColumn => [String(index), rest[0], rest[1]]);
    const isLocked = exposure.locks(link) || (isInline && link.far.some((c) => exposure.locks(c)));
    return {
      name,
      label: labelFor(name),
      link,
      target,
      isInline,
      classes: listing.classes.ofCollection(name),
      field: isLocked ? undefined : field,
      pairs: new ColumnQuery(store, table, Array, columns),
    };
  });
  const stray = stated?.find((one) => !collections.some((c) => c.isInline && c.link === one));
  if (stray) {
    throw new SetupError(
      `The option inline of adminEntity(${table.name}) names "${stray.property?.path}". It takes one-to-many relations that are not hidden, and whose entities AdminModule lists too.`,
    );
  }
  return collections;
}

/** Whether the entities suggest that these rows have no life of their own. */
function isPart(link: Link, tables: readonly Table[]): boolean {
  const { table, target, relation } = link;
  if (table === target) return false;
  if (link.ownsRows || relation.isCascadeInsert || relation.isCascadeUpdate) return true;
  const isRequired = ({ kind, own }: Link): boolean =>
    kind === 'parent' && own.every(({ metadata }) => !metadata.isNullable);
  if (!isRequired(link.inverse!)) return false;
  if (target.name.startsWith(table.name.replace(/(?<=.)Entity$/, ''))) return true;
  const isUsed = tables.some(({ links }) =>
    links.some((other) => other.kind !== 'child' && other.target === target),
  );
  return !isUsed && target.links.filter(isRequired).length === 1;
}
