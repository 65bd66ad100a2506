import { SetupError } from '../../common/index.js';
import { type Parts, pathText, type SqlType, type Steps } from '../../mapping/index.js';
import type { Column } from '../schema/column.js';
import type { Link } from '../schema/link.js';
import type { Route, Table } from '../schema/table.js';
import { isNumeric, type ValueKind } from '../schema/value-kind.js';
import type { Node } from './select.js';

/** One value for each row of a table. */
export interface Expression {
  readonly kind: ValueKind;
  readonly nullable: boolean;
  /** Set if the value is a column's, unchanged. */
  readonly column?: Column;
  sql(node: Node): string;
}

export interface Ordering {
  readonly expression: Expression;
  readonly descending: boolean;
}

export function columnExpression(column: Column, links: readonly Link[] = []): Expression {
  return {
    kind: column.kind,
    nullable: column.metadata.isNullable || links.some(mayBeAbsent),
    column,
    sql: (node) => node.follow(links).column(column),
  };
}

export function mayBeAbsent({ kind, own, target }: Link): boolean {
  return (
    kind !== 'parent' || !!target.deleteDate || own.some(({ metadata }) => metadata.isNullable)
  );
}

/** The single value at a path. */
export function expressionAt(table: Table, path: string): Expression {
  const { links, column } = table.route(path);
  if (column && !links.some(({ isMany }) => isMany)) return columnExpression(column, links);
  throw new SetupError(`"${path}" of ${table.name} is not a single value. Name a column.`);
}

export function routeOf(table: Table, prefix: string, steps: Steps): Route {
  return table.route(prefix + pathText(steps));
}

type Piece = string | Expression;

function piecesOf(table: Table, prefix: string, parts: Parts): [Piece[], Expression[]] {
  const pieces = parts.map((part) =>
    typeof part === 'string' ? part : expressionAt(table, prefix + pathText(part)),
  );
  return [pieces, pieces.filter((piece) => typeof piece !== 'string')];
}

export function formatExpression(table: Table, prefix: string, parts: Parts): Expression {
  const [pieces, values] = piecesOf(table, prefix, parts);
  const nullable = values.length > 0 && values.every((value) => value.nullable);
  const sql = (node: Node): string => {
    const { dialect } = node;
    const texts = pieces.map((piece) => {
      if (typeof piece === 'string') return dialect.literal(piece);
      const text = dialect.text(piece.sql(node), piece.kind);
      return piece.nullable ? `COALESCE(${text}, '')` : text;
    });
    const joined = dialect.concat(texts.length > 0 ? texts : ["''"]);
    if (!nullable) return joined;
    const isPresent = values.map((value) => `${value.sql(node)} IS NOT NULL`).join(' OR ');
    return `CASE WHEN ${isPresent} THEN ${joined} END`;
  };
  return { kind: 'text', nullable, sql };
}

const KIND_BY_TYPE = new Map<unknown, ValueKind>([
  [Number, 'float'],
  [String, 'text'],
  [Boolean, 'boolean'],
  [Date, 'instant'],
]);

export function sqlExpression(
  table: Table,
  prefix: string,
  parts: Parts,
  type?: SqlType,
): Expression {
  const [pieces, values] = piecesOf(table, prefix, parts);
  const text = pieces.filter((piece) => typeof piece === 'string').join(' ');
  const isArithmetic = /^[\s\d.+\-*/%()]*$/.test(text);
  return {
    kind: KIND_BY_TYPE.get(type) ?? inferKind(text, values),
    nullable: !isArithmetic || /[/%]/.test(text) || values.some(({ nullable }) => nullable),
    sql: (node) =>
      `(${pieces.map((piece) => (typeof piece === 'string' ? piece : piece.sql(node))).join('')})`,
  };
}

function inferKind(text: string, values: readonly Expression[]): ValueKind {
  const bare = text.replace(/'[^']*'/g, "''");
  if (/\b(case|select)\b/i.test(bare)) return 'other';
  if (/[<>=]|\b(is|in|like|between)\b/i.test(bare)) return 'boolean';
  const isNumber =
    !/'|\|\||\b(cast|concat)\b/i.test(bare) && values.every(({ kind }) => isNumeric(kind));
  return isNumber ? 'float' : 'other';
}

/** Counts the rows at the end of `links`, or adds up `value` over them. */
export function aggregateExpression(links: readonly Link[], value?: Expression): Expression {
  const first = links.findIndex(({ isMany }) => isMany);
  const sql = (node: Node): string => {
    const select = node.follow(links.slice(0, first)).subquery(links[first]);
    const item = select.root.follow(links.slice(first + 1), true);
    return `(${select.toSql(value ? `COALESCE(SUM(${value.sql(item)}), 0)` : 'COUNT(*)')})`;
  };
  const kind = !value ? 'integer' : isNumeric(value.kind) ? value.kind : 'float';
  return { kind, nullable: false, sql };
}

/** The terms of an ORDER BY. The key comes last, so that pages never overlap. */
export function orderTerms(node: Node, orderings: readonly Ordering[]): string[] {
  const terms = new Map<string, string>();
  const keys = node.table.keys.map((key) => ({
    expression: columnExpression(key),
    descending: false,
  }));
  for (const { expression, descending } of [...orderings, ...keys]) {
    const sql = sortedSql(node, expression);
    if (!terms.has(sql)) terms.set(sql, node.dialect.order(sql, descending, expression.nullable));
  }
  return [...terms.values()];
}

/** Servers would sort an enum as it is declared, and SQLite as text. */
export function sortedSql(node: Node, { kind, sql }: Expression): string {
  return kind === 'enum' ? node.dialect.text(sql(node), kind) : sql(node);
}

/** The order of a collection's rows where nothing names one. */
export function defaultOrder({ position }: Table): Ordering[] {
  return position ? [{ expression: columnExpression(position), descending: false }] : [];
}
