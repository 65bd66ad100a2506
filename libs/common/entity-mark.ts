import type { AbstractClass } from './class.js';

const entities = new WeakSet<object>();

/** Lets the libs that must not load the ORM recognise its entities. */
export function markEntity(type: AbstractClass): void {
  entities.add(type);
}

export function isEntity(value: object): boolean {
  return entities.has(value.constructor);
}
