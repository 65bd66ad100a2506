import { itemPath, memberPath, type Shape, splitPath, type ValueType } from '../../fields/index.js';
import type { FieldErrors } from '../../mediator/index.js';
import type { Naming } from './naming.js';

/** The errors under the names and indexes that the client used. */
export function wireErrors(
  errors: FieldErrors,
  shape: Shape,
  naming: Naming | undefined,
  postedIndexes: ReadonlyMap<string, number>,
): FieldErrors {
  if (!naming && postedIndexes.size === 0) return errors;
  const rename = (path: string): string => {
    let type: ValueType | undefined = { kind: 'object', shape };
    let own = '';
    let wire = '';
    for (const segment of splitPath(path)) {
      if (type?.kind === 'list' || type?.kind === 'dictionary') {
        own = itemPath(own, segment);
        wire = itemPath(wire, postedIndexes.get(own) ?? segment);
        type = type.item;
      } else {
        own = memberPath(own, segment);
        wire = memberPath(wire, naming && segment ? naming(segment) : segment);
        type = type?.kind === 'object' ? type.shape.fields.get(segment)?.type : undefined;
      }
    }
    return wire;
  };
  return Object.fromEntries(Object.entries(errors).map(([path, texts]) => [rename(path), texts]));
}

/** A client that sent a bare array knows `rows[2].name` as `[2].name`. */
export function withoutList(errors: FieldErrors, name: string | undefined): FieldErrors {
  if (name === undefined) return errors;
  const renamed: FieldErrors = {};
  for (const [path, texts] of Object.entries(errors)) {
    const own = `${path}[`.startsWith(`${name}[`) ? path.slice(name.length) : path;
    renamed[own] = [...(Object.hasOwn(renamed, own) ? renamed[own] : []), ...texts];
  }
  return renamed;
}
