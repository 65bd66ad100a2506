import { In } from 'typeorm';
import { type Column, pathOf, type Table } from '../../typeorm/index.js';
import { addressOf, type Key } from './address.js';

// SQLite limits how deep an expression is, and a flat OR is as deep as it is long.
const BRANCHES = 100;

/** Criteria for the rows whose columns hold one of the keys. */
export function among(table: Table, columns: readonly Column[], keys: readonly Key[]): object {
  const paths = columns.map((column) => pathOf(table, column));
  const last = paths.pop()!;
  const groups = new Map<string, { head: Key; tails: unknown[] }>();
  for (const key of keys) {
    const head = key.slice(0, -1);
    const address = addressOf(head);
    if (!groups.has(address)) groups.set(address, { head, tails: [] });
    groups.get(address)!.tails.push(key.at(-1));
  }
  const options = [...groups.values()].map(({ head, tails }) => ({
    ...Object.fromEntries(paths.map((path, index) => [path, head[index]])),
    [last]: tails.length === 1 ? tails[0] : In(tails),
  }));
  if (options.length <= 1) return options[0] ?? { [last]: In([]) };
  return Array.from({ length: Math.ceil(options.length / BRANCHES) }, (_, index) =>
    options.slice(index * BRANCHES, (index + 1) * BRANCHES),
  );
}
