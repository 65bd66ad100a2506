/** The sort keys that a client may ask for, and the fields that each stands for. */
export type Allowed = Record<string, string | string[]>;

/** The fields for a client's `name` or `-name`. Undefined if that key is not allowed. */
export function allowedFields(text: string | undefined, allowed: Allowed): string[] | undefined {
  if (!text) return [];
  const key = text.replace(/^-/, '');
  if (!Object.hasOwn(allowed, key)) return undefined;
  const fields = [allowed[key]].flat();
  return key === text ? fields : fields.map((field) => `-${field}`.replace(/^--/, ''));
}
