import type { Link } from '../../typeorm/index.js';
import type { Access } from '../access/access.js';
import type { Values } from '../messages.js';
import type { Resource } from '../model/resource.js';
import { itemsOf, referred } from './related.js';

/** The rows that one path leads to. */
interface Level {
  readonly resource: Resource;
  readonly rows: readonly Values[];
  readonly path: string;
  readonly depth: number;
  readonly by?: Link;
}

/**
 * A row with the rows that it refers to, and its collections with theirs. It goes on only down
 * one-to-many relations, and to a set depth, so cycles end. `_truncated` lists what a limit cut.
 */
export async function graphOf(access: Access, root: Resource, row: Values): Promise<Values> {
  const { graphDepth, relatedRows } = access.catalog.settings.limits;
  const truncated: string[] = [];
  let budget = relatedRows;
  const levels: Level[] = [{ resource: root, rows: [row], path: '', depth: 0 }];
  for (const { resource, rows, path, depth, by } of levels) {
    for (const reference of resource.references) {
      const find =
        reference.link === by?.inverse ? undefined : await referred(access, reference, rows);
      // A relation may have the name of its own column.
      const isFree = !resource.values.some(({ name }) => name === reference.name);
      if (find && isFree) for (const one of rows) one[reference.name] = find(one) ?? null;
    }
    for (const collection of resource.collections) {
      const { name, link, target } = collection;
      const readable = await access.readable(target);
      if (!readable) continue;
      const keys = rows.map((one) => resource.keyIn(one));
      const groups = await itemsOf(collection, readable, keys, depth < graphDepth ? budget : 0);
      if (!groups) {
        truncated.push(path + name);
        continue;
      }
      rows.forEach((one, index) => (one[name] = groups[index]));
      const items = groups.flat();
      budget -= items.length;
      if (link.kind !== 'child' || items.length === 0) continue;
      levels.push({
        resource: target,
        rows: items,
        path: `${path}${name}.`,
        depth: depth + 1,
        by: link,
      });
    }
  }
  return truncated.length > 0 ? Object.assign(row, { _truncated: truncated }) : row;
}
