/** A class whose instances are `T`. */
export type Class<T = object> = new (...args: never[]) => T;

/** A class, abstract or not, whose instances are `T`. */
export type AbstractClass<T = object> = abstract new (...args: never[]) => T;

export function isClass(value: unknown): value is Class {
  return typeof value === 'function' && value.prototype !== undefined;
}

/** True for `base` itself too. */
export function isSubclass(type: AbstractClass, base: AbstractClass): boolean {
  return type === base || type.prototype instanceof base;
}

/** The class, then each of its bases. */
export function lineageOf(type: AbstractClass): Class[] {
  const lineage: Class[] = [];
  for (let next: unknown = type; isClass(next); next = Object.getPrototypeOf(next)) {
    lineage.push(next);
  }
  return lineage;
}
