// While an AsyncLocalStorage is in use, each promise costs several times as much on Node 20.
// These let the steps of a request make none unless they have to wait.

/** Goes on at once, unless the value is a promise. */
export function andThen<T, R>(
  value: T | Promise<T>,
  next: (value: T) => R | Promise<R>,
): R | Promise<R> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** What an async function would give, but a promise that `work` returns is passed on as it is. */
export function promiseOf<T>(work: () => T): Promise<Awaited<T>> {
  try {
    return Promise.resolve(work());
  } catch (error) {
    return Promise.reject(error as Error);
  }
}
