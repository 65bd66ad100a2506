import type { AbstractClass } from '../../common/index.js';

const handlers = new WeakSet<object>();

/** Lets start-up fail if the app has this handler of events, but nothing that would call it. */
export function markEventHandler(type: AbstractClass): void {
  handlers.add(type);
}

export function isEventHandler(type: AbstractClass): boolean {
  return handlers.has(type);
}
