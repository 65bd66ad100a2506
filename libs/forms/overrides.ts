import type { Field, ValueType } from '../fields/index.js';
import type { Lookup, ViewFile } from '../views/index.js';

/** The folders in which an app puts templates that replace the built-in markup. */
export type Part = 'editors' | 'labels' | 'fields' | 'displays';

const BUILT_IN_NAMES =
  /^(default|text|textarea|number|digits|money|date|time|datetime|email|url|tel|color|password|file|hidden|select|checkbox|group|list|dictionary)$/;

/** The app's template for one part of a field: by name, `as`, decorator, class, then kind. */
export function overrideFor(
  lookup: Lookup,
  part: Part,
  field: Field,
  type: ValueType,
  kind: string,
  as?: string,
): ViewFile | undefined {
  let found = lookup.memo.get(field) as Map<string, ViewFile | undefined> | undefined;
  if (!found) lookup.memo.set(field, (found = new Map<string, ViewFile | undefined>()));
  const isItem = type !== field.type;
  const key = `${part}/${kind}/${as}/${isItem}`;
  if (!found.has(key)) {
    const names = [
      as !== field.display.as && as,
      !isItem && !BUILT_IN_NAMES.test(field.name) && field.name,
      as,
      ...field.rules.filter(({ each }) => each === isItem).map(({ name }) => name),
      type.kind === 'object' && type.shape.type?.name,
      !as && kind,
      (part === 'labels' || part === 'fields') && 'default',
    ];
    const files = names.map((name) => (name ? lookup.find(`${part}/${name}`) : undefined));
    found.set(key, files.find(Boolean));
  }
  return found.get(key);
}
