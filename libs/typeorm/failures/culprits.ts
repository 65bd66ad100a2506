import type { Class } from '../../common/index.js';
import {
  entriesOf,
  fieldAt,
  flattened,
  type FoundField,
  itemPath,
  labelFor,
  memberPath,
  shapeOf,
  valueAt,
} from '../../fields/index.js';
import { originOf } from '../../mapping/index.js';
import type { Column } from '../schema/column.js';
import type { Link } from '../schema/link.js';
import { UNFIT } from '../schema/parsers.js';
import type { Table } from '../schema/table.js';
import type { Failure } from './failure.js';

/** A field of a message that a failed write came from. */
export interface Culprit {
  readonly path: string;
  readonly label: string;
  readonly column?: Column;
}

export function culpritsOf(failure: Failure, table: Table | undefined, message: object): Culprit[] {
  const { kind, columns = [], entity, schema } = failure;
  const find = (column: Column | undefined, links: Link[]): Culprit[] => {
    const found = fieldFor(column, links, entity, message);
    if (!found) return [];
    // "Manager refers to..." reads better than "Manager ID refers to...".
    const { name, label } = found.field;
    return [
      {
        ...found,
        label: links[0] && label === labelFor(name) ? labelFor(name, true) : label,
        column,
      },
    ];
  };
  if (failure.link) return find(undefined, [failure.link]);
  if (!table) {
    const links = schema?.tables.flatMap((some) => some.links) ?? [];
    return find(
      undefined,
      links.filter(({ junction }) => junction?.name === failure.table),
    );
  }
  const isUnnamed = kind === 'unfit' && columns.length === 0;
  const culprits = table.columns
    .filter(({ name }) => isUnnamed || columns.includes(name))
    .flatMap((column) =>
      find(
        column,
        table.links.filter((link) => link.kind === 'parent' && link.own.includes(column)),
      ),
    );
  if (!isUnnamed) return culprits;
  return culprits.filter(({ column, path }) => column!.toStored(valueAt(message, path)) === UNFIT);
}

/** The field that was mapped onto the column or relation, or else the one that is named like it. */
function fieldFor(
  column: Column | undefined,
  links: Link[],
  entity: object | undefined,
  message: object,
): FoundField | undefined {
  const shape = shapeOf(message.constructor as Class);
  const own = column?.property ? [column.property.path] : [];
  const related = links.map(({ property }) => property.path);
  const origin = entity && originOf(entity);
  const holder = origin && pathTo(origin.source, message, '', new Set());
  const names: string[] = [];
  for (const { field, path } of holder === undefined ? [] : origin!.plan) {
    for (const written of [...own, ...related]) {
      if (!field) continue;
      if (written.startsWith(`${path}.`)) names.push(field + written.slice(path.length));
      else if (`${path}.`.startsWith(`${written}.`)) names.push(field);
    }
  }
  const keys = related.flatMap((path) => [
    `${path}Id`,
    ...[/s$/, /es$/].map((plural) => `${path.replace(plural, '')}Ids`),
    `${path.replace(/ies$/, 'y')}Ids`,
  ]);
  return [...names, ...own, ...own.map(flattened), ...keys, ...related]
    .map((name) => fieldAt(shape, memberPath(holder ?? '', name)))
    .find(Boolean);
}

function pathTo(wanted: object, at: unknown, path: string, seen: Set<unknown>): string | undefined {
  if (at === wanted) return path;
  if (typeof at !== 'object' || ArrayBuffer.isView(at) || seen.has(at)) return undefined;
  seen.add(at);
  for (const [key, value] of entriesOf(at)) {
    const inner = typeof key === 'number' ? itemPath(path, key) : memberPath(path, key);
    const found = pathTo(wanted, value, inner, seen);
    if (found !== undefined) return found;
  }
  return undefined;
}
