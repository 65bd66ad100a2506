const FAR_INDEX = 2 ** 30;

/**
 * Sets a member whose name the client chose. For a lone key such as "1000", V8 would make room
 * for all the indexes below it: 12 kB for six bytes. A far index makes it use a table instead.
 */
export function setMember<T>(owner: Record<string, T>, key: string, value: T): void {
  const index = key.charCodeAt(0) <= 57 ? Number(key) : 0;
  if (index > 0 && !(index - 1 in owner) && !(FAR_INDEX in owner)) {
    owner[FAR_INDEX] = value;
    delete owner[FAR_INDEX];
  }
  owner[key] = value;
}

/** `Object.fromEntries`, for such names. */
export function recordOf(
  entries: Iterable<readonly [string | number, unknown]>,
): Record<string, unknown> {
  const record: Record<string, unknown> = {};
  for (const [key, value] of entries) {
    if (key !== '__proto__') setMember(record, String(key), value);
  }
  return record;
}
