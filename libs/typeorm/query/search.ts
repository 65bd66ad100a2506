import { SetupError } from '../../common/index.js';
import type { Dialect } from '../dialects/dialect.js';
import type { Table } from '../schema/table.js';
import { across, type Condition } from './condition.js';
import { columnExpression, type Expression } from './expressions.js';

/** Well within what each database takes as a pattern. */
export const MAX_SEARCH_LENGTH = 1000;

/** Letters with more forms than one small and one capital. */
const FAMILIES = ['σςΣ', 'ßẞ', 'iIİı'];

/**
 * A pattern that lists the forms of each letter. Leaving case to the database would make the
 * answer depend on its locale and collation.
 */
export function searchPattern(text: string, dialect: Dialect): string {
  return dialect.pattern(
    Array.from(text, (character) => {
      const family = FAMILIES.find((letters) => letters.includes(character));
      const forms = [character, character.toLowerCase(), character.toUpperCase()];
      return [...new Set(family ?? forms.filter((form) => [...form].length === 1))];
    }),
  );
}

/** Takes the pattern as its one parameter. */
export function matching(key: string, expression: Expression): Condition {
  return {
    key: `?${key}`,
    sql(node) {
      const text = node.dialect.text(expression.sql(node), expression.kind);
      return node.dialect.matches(text, node.select.statement.placeholder());
    },
  };
}

export function matchingAt(table: Table, path: string): Condition {
  const { links, column } = table.route(path);
  if (!column) throw new SetupError(`"${path}" of ${table.name} is no column to search.`);
  return across(links, matching(String(column.index), columnExpression(column)));
}
