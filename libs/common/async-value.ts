import { AsyncLocalStorage } from 'node:async_hooks';

// Before Node 24, each storage that was ever used slows every promise of the process, and a test
// suite starts hundreds of apps. Disabling one at shutdown would cut off work that still runs.
const storage = new AsyncLocalStorage<ReadonlyMap<object, unknown>>();

/** A value that follows asynchronous work. All of them share one `AsyncLocalStorage`. */
export class AsyncValue<Value> {
  get(): Value | undefined {
    return storage.getStore()?.get(this) as Value | undefined;
  }

  run<T>(value: Value | undefined, work: () => T): T {
    if (value === this.get()) return work();
    return storage.run(new Map(storage.getStore()).set(this, value), work);
  }
}
