import type { ObjectLiteral, SelectQueryBuilder } from 'typeorm';
import { SetupError } from '../../common/index.js';
import type { Schema } from '../schema/schema.js';
import type { Table } from '../schema/table.js';

/** The rows that a query builder picks: each key once, as `k0`, `k1`..., with its place `n`. */
export interface BuilderSource {
  readonly table: Table;
  readonly sql: string;
  readonly parameters: unknown[];
}

const NO_LIMIT = Number.MAX_SAFE_INTEGER;

export function builderSource(
  given: SelectQueryBuilder<ObjectLiteral>,
  schema: Schema,
): BuilderSource {
  const { mainAlias, allOrderBys, selects, take, skip } = given.expressionMap;
  const table = mainAlias?.hasMetadata ? schema.tableOf(mainAlias.metadata.target) : undefined;
  if (!mainAlias || !table?.keys.length) {
    throw new SetupError('db.from() needs a query builder that selects from an entity with a key.');
  }
  const builder = given.clone().take(undefined).skip(undefined).select([]);
  const order = Object.entries(allOrderBys).map(([field, how]) => {
    const sql = selects.find(({ aliasName }) => aliasName === field)?.selection ?? field;
    return `${sql} ${typeof how === 'string' ? how : `${how.order} ${how.nulls ?? ''}`}`;
  });
  const keys = table.keys.map((key) => `${builder.escape(mainAlias.name)}.${key.sql}`);
  keys.forEach((sql, index) => builder.addSelect(sql, `k${index}`));
  // A subquery's order is lost outside it, so it is carried out as a number.
  builder.addSelect(`ROW_NUMBER() OVER (ORDER BY ${[...order, ...keys].join(' , ')} )`, 'n');
  const [inner, parameters] = builder.orderBy('n').getQueryAndParameters();
  const names = keys.map((_, index) => `k${index}`).join(', ');
  const range =
    take === undefined && !skip
      ? ''
      : ` ORDER BY MIN(n) LIMIT ${Number(take ?? NO_LIMIT)} OFFSET ${Number(skip ?? 0)}`;
  const sql = `SELECT ${names}, MIN(n) AS n FROM (${inner}) b GROUP BY ${names}${range}`;
  return { table, sql, parameters };
}
