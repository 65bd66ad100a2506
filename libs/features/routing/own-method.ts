import type { Class } from '../../common/index.js';

/** Controllers may share a base class's method, and each needs its own metadata on it. */
export function ownMethod(controller: Class, name: string, inherited: object): object {
  if (Object.hasOwn(controller.prototype as object, name)) return inherited;
  function method(this: unknown, ...args: unknown[]): unknown {
    return Reflect.apply(inherited as () => unknown, this, args);
  }
  copyMetadata(inherited, Object.defineProperty(method, 'name', { value: name }));
  setMethod(controller, name, method);
  return method;
}

export function setMethod(controller: Class, name: string, value: unknown): void {
  Object.defineProperty(controller.prototype, name, { value, configurable: true, writable: true });
}

export function copyMetadata(from: object, to: object, fromKey?: string, toKey?: string): void {
  for (const key of Reflect.getMetadataKeys(from, fromKey!)) {
    Reflect.defineMetadata(key, Reflect.getMetadata(key, from, fromKey!), to, toKey!);
  }
}
