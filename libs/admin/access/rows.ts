import { NotFoundException } from '@nestjs/common';
import { setImmediate } from 'node:timers/promises';
import {
  type Column,
  type ColumnQuery,
  type ProjectedQuery,
  Selection,
} from '../../typeorm/index.js';
import type { Values } from '../messages.js';
import { addressOf, type Key } from '../model/address.js';
import { among } from '../model/criteria.js';
import type { Resource } from '../model/resource.js';

export type Narrow = (rows: Selection) => Selection;

const BATCH = 1000;

/** An entity's rows behind one request's filter. All that the admin reads comes through here. */
export class Rows {
  readonly isFiltered: boolean;

  constructor(
    readonly resource: Resource,
    readonly filter: object,
  ) {
    // A filter that gives nothing has gone wrong, and must not open all rows.
    if (typeof filter !== 'object' || filter === null) {
      throw new TypeError(
        `The option rows of adminEntity(${resource.entity.name}) gave ${String(filter)}. Return criteria, or {} for all rows.`,
      );
    }
    this.isFiltered = Array.isArray(filter) || Object.keys(filter).length > 0;
  }

  select(narrow: Narrow, query: ColumnQuery = this.resource.query): ProjectedQuery<Values> {
    return query.of((all) => narrow(all.where(this.filter, false)));
  }

  count(criteria: object = {}): Promise<number> {
    const { store, table } = this.resource;
    return Selection.of(store, table).where(this.filter, false).where(criteria, false).count();
  }

  /** Those that hold one of the keys in the columns, by the address of what they hold there. */
  async holding(
    keys: readonly Key[],
    columns: readonly Column[] = this.resource.table.keys,
  ): Promise<Map<string, Values>> {
    const { resource } = this;
    const whole = keys.filter((key) => key.every((part) => part != null));
    if (whole.length === 0) return new Map();
    const distinct = [...new Map(whole.map((key) => [addressOf(key), key])).values()];
    const criteria = among(resource.table, columns, distinct);
    const rows = await this.select((all) => all.where(criteria, false)).toList();
    const values = resource.valuesAt(columns);
    const addressIn = (row: Values): string => addressOf(values.map(({ name }) => row[name]));
    return new Map(resource.finish(rows).map((row) => [addressIn(row), row]));
  }

  /** A row outside the filter is a 404, like one that does not exist. */
  async one(id: unknown): Promise<Values> {
    const key = this.resource.keyOf(id);
    const [row] = key ? (await this.holding([key])).values() : [];
    if (!row) throw this.notFound();
    return row;
  }

  notFound(): NotFoundException {
    const { store, listing } = this.resource;
    return new NotFoundException(store.messages.text('notFound', listing.noun.toLowerCase()));
  }

  /** All of them in the order of their keys, with no connection held in between. */
  async *batches(narrow: Narrow): AsyncGenerator<Values[], void> {
    const query = this.select(narrow);
    let cursor: string | null = null;
    do {
      const page = await query.toCursorPage({ cursor, pageSize: BATCH });
      yield page.items;
      cursor = page.nextCursor as string | null;
      // SQLite never waits, and would keep other requests from their turn.
      if (cursor) await setImmediate();
    } while (cursor);
  }
}
