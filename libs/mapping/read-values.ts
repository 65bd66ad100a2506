import type { Parts, Steps } from './member-paths.js';
import { isCollection } from './model.js';
import type { SortKey } from './read-plan.js';

/** The value at the end of a path with no collection in it, or `absent` if a null ends it early. */
export function valueAlong(root: unknown, steps: Steps, absent: null | undefined): unknown {
  let value = root;
  for (const { name, kind } of steps) {
    if (value == null) return value === null ? absent : undefined;
    value = kind === 'open' ? flattened(value, name) : (value as Record<string, unknown>)[name];
  }
  return value;
}

/** All that a path reaches through its collections; undefined if one was not loaded. */
export function itemsAlong(
  root: unknown,
  steps: Steps,
  order: readonly SortKey[] = [],
): unknown[] | undefined {
  const ordered = steps.findLast((step) => isCollection(step) || step.kind === 'open');
  let items = [root];
  for (const step of steps) {
    const values = items.map((item) => valueAlong(item, [step], null));
    if (values.includes(undefined)) return undefined;
    items = values.flatMap((value) => (isList(value) ? [...value] : value === null ? [] : [value]));
    if (step === ordered && order.length > 0) items.sort((a, b) => compare(a, b, order));
  }
  return items;
}

export function isList(value: unknown): value is Iterable<unknown> {
  return Array.isArray(value) || value instanceof Set;
}

export function formatted(source: object, parts: Parts): string | null | undefined {
  const values = parts.map((part) =>
    typeof part === 'string' ? part : valueAlong(source, part, null),
  );
  const read = values.filter((_, index) => typeof parts[index] !== 'string');
  if (read.length > 0 && read.every((value) => value == null)) return read[0] as null | undefined;
  return values.join('');
}

// With no type to tell at start-up, `addressCity` is sought in the object itself.
function flattened(owner: unknown, name: string): unknown {
  if (typeof owner !== 'object' || owner === null) return undefined;
  const members = owner as Record<string, unknown>;
  if (name in members) return members[name];
  for (const { index } of name.matchAll(/\p{Lu}/gu)) {
    const inner = members[name.slice(0, index)];
    if (inner === null) return null;
    if (inner) return flattened(inner, name[index].toLowerCase() + name.slice(index + 1));
  }
  return undefined;
}

function compare(first: unknown, second: unknown, order: readonly SortKey[]): number {
  for (const { steps, descending } of order) {
    const [a, b] = [first, second].map((item) => valueAlong(item, steps, null) ?? null);
    const sign = a === null || b === null ? +(b === null) - +(a === null) : +(a! > b!) - +(a! < b!);
    if (sign !== 0) return descending ? -sign : sign;
  }
  return 0;
}
