import type { Link } from '../schema/link.js';
import type { Node } from './select.js';

/**
 * Part of a WHERE. Whoever makes one appends its parameters to the query's, in the order in
 * which `sql` asks for placeholders.
 */
export interface Condition {
  /** Equal for conditions that give the same SQL. */
  readonly key: string;
  sql(node: Node): string;
}

export const NEVER: Condition = { key: '0', sql: () => '1 = 0' };
export const ALWAYS: Condition = { key: '1', sql: () => '1 = 1' };

export function combine(word: 'AND' | 'OR', conditions: readonly Condition[]): Condition {
  if (conditions.length === 0) return word === 'AND' ? ALWAYS : NEVER;
  if (conditions.length === 1) return conditions[0];
  return {
    key: `${word}(${conditions.map(({ key }) => key).join()})`,
    sql: (node) => `(${conditions.map((condition) => condition.sql(node)).join(` ${word} `)})`,
  };
}

export function negate(condition: Condition): Condition {
  return { key: `!(${condition.key})`, sql: (node) => `NOT (${condition.sql(node)})` };
}

/** Tests the row that the links lead to; for a collection, any of its rows. */
export function across(links: readonly Link[], condition: Condition): Condition {
  return links.reduceRight<Condition>(
    (inner, link) => ({
      key: `${link.property.path}{${inner.key}}`,
      sql(node) {
        if (!link.isMany) return inner.sql(node.follow([link]));
        const select = node.subquery(link);
        select.conditions.push(inner.sql(select.root));
        return `EXISTS (${select.toSql('1')})`;
      },
    }),
    condition,
  );
}
