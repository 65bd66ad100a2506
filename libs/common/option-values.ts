/** A timer that is set for longer fires at once. */
export const MAX_TIMER = 2 ** 31 - 1;

/** A prefix of routes, less the slashes at its ends. Undefined if it is not a plain path. */
export function routePrefixOf(given: string | undefined): string | undefined {
  return /^\/?([\w-]+(?:\/[\w-]+)*)\/?$/.exec(given ?? '')?.[1];
}
