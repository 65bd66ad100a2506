import type { Field, Shape, ValueType } from './field.js';

/** The segments of `groups[0].name`, `groups.0.name` or `groups[0][name]`; `tags[]` ends in ''. */
export function splitPath(path: string): string[] {
  if (!/[.[]/.test(path)) return [path];
  return Array.from(path.matchAll(/\[([^\]]*)\]|([^.[]+)/g), (match) => match[1] ?? match[2]);
}

export function memberPath(parent: string, name: string): string {
  return parent ? `${parent}.${name}` : name;
}

export function itemPath(parent: string, key: string | number): string {
  return `${parent}[${key}]`;
}

/** `address.city` becomes `addressCity`. */
export function flattened(path: string): string {
  return path.replace(/\.(.)/g, (_, first: string) => first.toUpperCase());
}

export interface FoundField {
  readonly field: Field;
  /** The field's own type, or an item's if the path ends in an index or a key. */
  readonly type: ValueType;
  /** The path as errors spell it. */
  readonly path: string;
}

/** Follows a path through nested objects and collections. */
export function fieldAt(shape: Shape, path: string): FoundField | undefined {
  let found: FoundField | undefined;
  let type: ValueType = { kind: 'object', shape };
  for (const segment of splitPath(path)) {
    if (type.kind === 'object') {
      const field: Field | undefined = type.shape.fields.get(segment);
      if (!field) return undefined;
      found = { field, type: field.type, path: memberPath(found?.path ?? '', segment) };
    } else if (found && (type.kind === 'list' || type.kind === 'dictionary')) {
      found = { field: found.field, type: type.item, path: itemPath(found.path, segment) };
    } else {
      return undefined;
    }
    type = found.type;
  }
  return found;
}

export function valueAt(root: unknown, path: string): unknown {
  return splitPath(path).reduce<unknown>((owner, key) => {
    if (owner instanceof Map) return owner.get(key);
    if (owner instanceof Set) return [...owner][Number(key)];
    return (owner as Record<string, unknown> | null | undefined)?.[key];
  }, root);
}

/** The items of a list, set, map or dictionary, with their indexes or keys. */
export function entriesOf(collection: unknown): [string | number, unknown][] {
  if (collection instanceof Map) return [...(collection as Map<string, unknown>)];
  if (collection instanceof Set || Array.isArray(collection)) return [...[...collection].entries()];
  return typeof collection === 'object' && collection !== null ? Object.entries(collection) : [];
}
