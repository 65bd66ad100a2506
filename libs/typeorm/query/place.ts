import type { ReadPlan } from '../../mapping/index.js';
import type { Link } from '../schema/link.js';
import type { Table } from '../schema/table.js';
import { type Expression, mayBeAbsent } from './expressions.js';
import { Selected } from './projection.js';

/** Where in a statement an object is read from. */
export interface Place {
  readonly selected: Selected;
  readonly members: Map<string, Expression>;
  /** From the statement's table to this object's. */
  readonly links: readonly Link[];
  readonly table: Table;
  /** The embedded object's path in the entity, and the object's path in the result. */
  readonly prefix: string;
  readonly path: string;
  readonly outer: readonly ReadPlan[];
}

export function start(table: Table, outer: readonly ReadPlan[]): Place {
  return {
    selected: new Selected(),
    members: new Map(),
    links: [],
    table,
    prefix: '',
    path: '',
    outer,
  };
}

/** The same expression, as seen from the statement's own table. */
export function within({ links }: Place, expression: Expression): Expression {
  if (links.length === 0) return expression;
  const nullable = expression.nullable || links.some(mayBeAbsent);
  return { ...expression, nullable, sql: (node) => expression.sql(node.follow(links)) };
}
