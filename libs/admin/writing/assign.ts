import { type Column, type Link, pathOf, type Table } from '../../typeorm/index.js';
import type { Values } from '../messages.js';
import type { Key } from '../model/address.js';

/** Puts values into an entity's columns. One with no property is set through its relation. */
export function assign(
  entity: object,
  table: Table,
  changes: ReadonlyMap<Column, unknown>,
  held: (column: Column) => unknown,
): void {
  for (const [column, value] of changes) column.property?.set(entity, value);
  for (const link of table.links) {
    if (link.kind !== 'parent' || !link.own.some((one) => !one.property && changes.has(one))) {
      continue;
    }
    const key = link.own.map((one) => (changes.has(one) ? changes.get(one) : held(one)));
    link.property.set(
      entity,
      key.some((part) => part == null) ? null : stubOf(link, link.far, key),
    );
  }
}

/** Stands for a row of the link's target, which the unit of work then only points at. */
export function stubOf({ target }: Link, columns: readonly Column[], key: Key): object {
  const stub: Values = {};
  columns.forEach((column, index) => {
    const names = pathOf(target, column).split('.');
    const last = names.pop()!;
    names.reduce((holder, name) => (holder[name] ??= {}) as Values, stub)[last] = key[index];
  });
  return stub;
}

/** What `db.load()` takes as the id. */
export function loadKeyOf(table: Table, key: Key): object {
  const id = {};
  table.keys.forEach((column, index) => column.property!.set(id, key[index]));
  return id;
}
