import { humanize } from '../common/index.js';

/** A field's label, from its name. A select shows the thing, so `managerId` is "Manager". */
export function labelFor(name: string, isSelect = false): string {
  const thing = isSelect ? name.replace(/(?<=.)(Id|_id)(s?)$/, '$2') : name;
  return humanize(thing).replace(/\b(id|url)(s?)\b/gi, (_, word: string, plural: string) =>
    word.toUpperCase().concat(plural),
  );
}
