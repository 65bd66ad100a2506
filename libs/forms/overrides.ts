import type { Field, ValueType } from '../fields/index.js';
import type { Lookup, ViewFile } from '../views/index.js';

/** The folders in which an app puts templates that replace the built-in markup. */
export type Part = 'editors' | 'labels' | 'fields' | 'displays';

const BUILT_IN_NAMES =
  /^(default|text|textarea|number|digits|money|date|time|datetime|email|url|tel|color|password|file|hidden|select|checkbox|group|list|dictionary)$/;

const MAX_CHOICES = 50;

interface Choice {
  readonly part: Part;
  readonly kind: string;
  readonly as?: string;
  readonly isItem: boolean;
  readonly file?: ViewFile;
}

const noChoices = (): Choice[] => [];

/** The app's template for one part of a field: by name, `as`, decorator, class, then kind. */
export function overrideFor(
  lookup: Lookup,
  part: Part,
  field: Field,
  type: ValueType,
  kind: string,
  as?: string,
): ViewFile | undefined {
  const choices = lookup.memoOf(field, noChoices);
  const isItem = type !== field.type;
  for (const one of choices) {
    if (one.part === part && one.kind === kind && one.as === as && one.isItem === isItem) {
      return one.file;
    }
  }
  const names = [
    as !== field.display.as && as,
    !isItem && !BUILT_IN_NAMES.test(field.name) && field.name,
    as,
    ...field.rules.filter(({ each }) => each === isItem).map(({ name }) => name),
    type.kind === 'object' && type.shape.type?.name,
    !as && kind,
    (part === 'labels' || part === 'fields') && 'default',
  ];
  const file = names
    .map((name) => (name ? lookup.find(`${part}/${name}`) : undefined))
    .find(Boolean);
  // `as` may come from a model.
  if (choices.length < MAX_CHOICES) choices.push({ part, kind, as, isItem, file });
  return file;
}
