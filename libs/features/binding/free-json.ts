import { isRecord } from '../../common/index.js';
import { isStorable, Refusal } from '../../forms/index.js';
import { recordOf } from './members.js';

/** A copy of JSON that no class describes, or a `Refusal`. */
export function freeJson(input: unknown, depth: number): unknown {
  if (typeof input === 'string') return isStorable(input) ? input : new Refusal('badCharacter');
  if (typeof input !== 'object' || input === null) return input;
  if (depth <= 0) return new Refusal('tooDeep');
  const entries = Object.entries(input)
    .filter(([key]) => key !== '__proto__')
    .map(([key, item]): [string, unknown] => [
      key,
      isStorable(key) ? freeJson(item, depth - 1) : freeJson(key, 0),
    ]);
  const items = entries.map(([, item]) => item);
  const refusal = items.find((item) => item instanceof Refusal);
  return refusal ?? (Array.isArray(input) ? items : recordOf(entries));
}

/** RFC 7396. */
export function mergePatch(target: unknown, patch: unknown): unknown {
  if (!isRecord(patch) || patch instanceof Refusal) return patch;
  const merged = new Map(isRecord(target) ? Object.entries(target) : []);
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) merged.delete(key);
    else merged.set(key, mergePatch(merged.get(key), value));
  }
  return recordOf(merged);
}
