import 'reflect-metadata';

// Nest does not export its metadata keys. Applying a public decorator to a throw-away
// target reveals them, whatever a release calls them.

/** The keys that a decorator writes. */
export function metadataKeysOf(decorate: (target: new () => object) => void): unknown[] {
  class Probe {}
  decorate(Probe);
  return Reflect.getOwnMetadataKeys(Probe);
}

/** The key under which a decorator stores `value`. */
export function metadataKeyOf(
  value: unknown,
  decorate: (target: new () => object) => void,
): unknown {
  class Probe {}
  decorate(Probe);
  return Reflect.getOwnMetadataKeys(Probe).find(
    (key) => Reflect.getOwnMetadata(key, Probe) === value,
  );
}
