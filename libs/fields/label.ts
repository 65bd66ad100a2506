import { humanize } from '../common/index.js';

// Bounded, as a name may come from a model.
const MAX_LABELS = 5000;
const labels = new Map<string, string>();

/** A field's label, from its name. A select shows the thing, so `managerId` is "Manager". */
export function labelFor(name: string, isSelect = false): string {
  const thing = isSelect ? name.replace(/(?<=.)(Id|_id)(s?)$/, '$2') : name;
  let label = labels.get(thing);
  if (label !== undefined) return label;
  label = humanize(thing).replace(/\b(id|url)(s?)\b/gi, (_, word: string, plural: string) =>
    word.toUpperCase().concat(plural),
  );
  if (labels.size < MAX_LABELS && thing.length <= 100) labels.set(thing, label);
  return label;
}
