/** Starts each key and channel, unless the app names another. */
export const REDIS_PREFIX = 'feature-folders';

export function isRedisUrl(value: unknown): boolean {
  return typeof value === 'string' && /^rediss?:\/\/./.test(value) && URL.canParse(value);
}

/** For ioredis: it never gives up, and finds a server that is back within two seconds. */
export function retryStrategy(times: number): number {
  return Math.min(times * 100, 2000);
}
