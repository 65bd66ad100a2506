import { isRecord, SetupError } from '../../common/index.js';
import type { Link } from '../schema/link.js';
import type { Table } from '../schema/table.js';

export type RelationTree = Map<Link, RelationTree>;

/** The relations to load: those that are named, as paths or as an object, and the eager ones. */
export function relationTreeOf(table: Table, relations: unknown): RelationTree {
  const root = eagerOf(table);
  for (const path of pathsOf(relations, '')) {
    const { links, column } = table.route(path);
    if (column) {
      throw new SetupError(`"${path}" of ${table.name} is no relation. Drop it from db.load().`);
    }
    let tree = root;
    for (const link of links) {
      if (!tree.has(link)) tree.set(link, eagerOf(link.target));
      tree = tree.get(link)!;
    }
  }
  return root;
}

function eagerOf({ links }: Table, outer: readonly Link[] = []): RelationTree {
  const eager = links.filter((link) => link.relation.isEager && !outer.includes(link));
  return new Map(eager.map((link) => [link, eagerOf(link.target, [...outer, link])]));
}

function pathsOf(relations: unknown, prefix: string): string[] {
  if (Array.isArray(relations)) return relations as string[];
  return Object.entries(isRecord(relations) ? relations : {}).flatMap(([name, inner]) =>
    inner ? [prefix + name, ...pathsOf(inner, `${prefix}${name}.`)] : [],
  );
}
