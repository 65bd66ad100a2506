/** A model with some members replaced. The model stays as it is, and its getters still work. */
export function overlay(model: unknown, replaced: object): object {
  if (typeof model !== 'object' || model === null) return { ...replaced };
  const base = new Proxy(model, { get: (target, key): unknown => Reflect.get(target, key) });
  return Object.create(base, Object.getOwnPropertyDescriptors({ ...model, ...replaced })) as object;
}
