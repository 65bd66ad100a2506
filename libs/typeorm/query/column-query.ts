import type { Class } from '../../common/index.js';
import type { Column } from '../schema/column.js';
import type { Link } from '../schema/link.js';
import type { Table } from '../schema/table.js';
import type { Store } from '../store.js';
import { ProjectedQuery } from './db-query.js';
import { columnExpression, type Expression } from './expressions.js';
import { type Projection, type Result, Selected } from './projection.js';
import { Selection } from './selection.js';

/** A result's field, its column, and the links that lead to that. */
export type NamedColumn = readonly [name: string, column: Column, links?: readonly Link[]];

// The projector numbers its own from 0 up.
let lastId = 0;

/** Reads columns that are chosen at run time, with no map. A to-many link gives a row for each item. */
export class ColumnQuery {
  private readonly projection: Projection;

  constructor(
    private readonly store: Store,
    private readonly table: Table,
    target: Class,
    columns: readonly NamedColumn[],
  ) {
    const selected = new Selected();
    for (const [, column, links] of columns) selected.add(writable(column, links));
    const readers = columns.map(([, column]) => column.readerAs(column.exactType));
    const build: Projection['build'] = (row) => {
      const result = new target() as Result;
      for (let i = 0; i < columns.length; i++) result[columns[i][0]] = readers[i](row[i]);
      return result;
    };
    this.projection = {
      id: --lastId,
      target,
      selected,
      members: new Map(),
      build,
      hasOwnLimit: true,
    };
  }

  /** `narrow` names the entity's own paths. */
  of(narrow: (all: Selection) => Selection): ProjectedQuery<Result> {
    return new ProjectedQuery(
      narrow(Selection.of(this.store, this.table)).project(this.projection),
    );
  }
}

/** The column's value in a form that can be written back. */
function writable(column: Column, links?: readonly Link[]): Expression {
  const plain = columnExpression(column, links);
  if (!column.isReadAsObject) return plain;
  return {
    kind: 'text',
    nullable: plain.nullable,
    sql: (node) => node.dialect.text(plain.sql(node), plain.kind),
  };
}
