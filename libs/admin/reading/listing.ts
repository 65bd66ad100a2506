import type { Page } from '../../typeorm/index.js';
import type { Access } from '../access/access.js';
import type { Narrow, Rows } from '../access/rows.js';
import type { ListRows, Values } from '../messages.js';
import { filtersOf } from '../model/filters.js';
import type { Resource } from '../model/resource.js';
import type { Value } from '../model/values.js';

const MAX_WORDS = 8;

/** One page of a list. `within` narrows it to a parent's children. */
export async function pageOf(
  access: Access,
  rows: Rows,
  query: ListRows,
  within?: object,
): Promise<Page<Values>> {
  const { resource } = rows;
  const orders = await ordersOf(access, resource, query.sort);
  const narrow = matching(resource, query);
  const usual =
    within && resource.values.some(({ column }) => column === resource.table.position)
      ? ['position']
      : [];
  const page = await rows
    .select((all) =>
      narrow(all.where(within ?? {}, false))
        .orderBy([query.sort, orders])
        .orderBy(usual),
    )
    .toPage(query);
  resource.finish(page.items);
  return page;
}

/** The search and the filters of a list or an export. */
export function matching(resource: Resource, query: { search?: string }): Narrow {
  const texts = resource.values.filter(
    ({ type, isComparable, column }) =>
      isComparable && type.kind === 'text' && (column.kind !== 'uuid' || column.metadata.isPrimary),
  );
  const searched = searching(resource, texts, query.search);
  return (all) =>
    filtersOf(resource).reduce((rows, filter) => {
      const value = (query as Values)[filter.field.name];
      return value == null ? rows : rows.where(filter.criteria(value), false);
    }, searched(all));
}

/** Each word must be in one of the values. An entity with none is searched by its key. */
export function searching(resource: Resource, among: readonly Value[], text?: string): Narrow {
  const paths = (among.length > 0 ? among : resource.keys).map(({ path }) => path);
  const words = text?.trim().split(/\s+/) ?? [];
  // What is beyond the last word counts as one phrase.
  words.push(words.splice(MAX_WORDS - 1).join(' '));
  return (all) => words.reduce((rows, word) => rows.search(word, paths), all);
}

/** The columns behind each key that `sort` takes. */
async function ordersOf(
  access: Access,
  { values, references }: Resource,
  sort: string | undefined,
): Promise<Record<string, string[]>> {
  const orders = new Map(values.filter((v) => v.isComparable).map((v) => [v.name, [v.path]]));
  for (const { name, link, values: own, target } of references) {
    const rows = sort?.replace(/^-/, '') === name ? await access.readable(target) : undefined;
    // The order of names that may not be read would tell something about them.
    const title = rows && !rows.isFiltered ? target!.title.filter((v) => v.isComparable) : [];
    const paths = title.map(({ path }) => `${link.property.path}.${path}`);
    if (!orders.has(name)) orders.set(name, [...paths, ...own.map(({ path }) => path)]);
  }
  return Object.fromEntries(orders);
}
