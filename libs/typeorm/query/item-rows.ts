import { pathText, type SortKey } from '../../mapping/index.js';
import type { Link } from '../schema/link.js';
import type { Store } from '../store.js';
import { defaultOrder, expressionAt, orderTerms } from './expressions.js';
import type { Selected } from './projection.js';
import { RelatedRows } from './related-rows.js';

/** The statement for a projected collection. `sortKeys` order the last collection on its path. */
export function itemRows(
  store: Store,
  link: Link,
  rest: readonly Link[],
  selected: Selected,
  sortKeys: readonly SortKey[],
): RelatedRows {
  return new RelatedRows(store, link, (root) => {
    const item = root.follow(rest, true);
    const inner = rest.flatMap(({ isMany }, i) =>
      isMany ? root.follow(rest.slice(0, i + 1)) : [],
    );
    const order = [root, ...inner].flatMap((node, level) => {
      const own = (level === inner.length ? sortKeys : []).map(({ steps, descending }) => ({
        expression: expressionAt(node.table, pathText(steps)),
        descending,
      }));
      return orderTerms(node, own.length > 0 ? own : defaultOrder(node.table));
    });
    return { selected: selected.sql(item), order };
  });
}
