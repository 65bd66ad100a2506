import type { FactoryProvider, ModuleMetadata } from '@nestjs/common';
import { didYouMean, isRedisUrl, MAX_TIMER, REDIS_PREFIX, SetupError } from '../common/index.js';

/** All times are in milliseconds. */
export interface EventsOptions {
  /** A `redis://` or `rediss://` URL. With one, after-commit handlers run on BullMQ. */
  redis?: string;
  /**
   * Starts each Redis key. Apps that share a Redis but not a database each need their own.
   * @default 'feature-folders'
   */
  prefix?: string;
  /**
   * Whether this process runs after-commit handlers. Turn it off where others do.
   * @default true
   */
  worker?: boolean;
  /**
   * How many after-commit handlers this process runs at once.
   * @default 5
   */
  concurrency?: number;
  /**
   * How often a handler is tried before its event becomes a dead letter.
   * @default 15
   */
  attempts?: number;
  /**
   * The wait after a first failure. It doubles each time, up to an hour.
   * @default 1000
   */
  retryDelay?: number;
  /**
   * An attempt that takes longer is undone, and has failed.
   * @default 300_000
   */
  timeout?: number;
  /**
   * How long after a process dies others take over its events.
   * @default 30_000
   */
  lease?: number;
  /**
   * How often the table is read for retries, and for the events of other processes.
   * @default 1000
   */
  pollInterval?: number;
  /**
   * How long closing the app waits for running handlers. Then they are undone, to run again.
   * @default 10_000
   */
  shutdownTimeout?: number;
  /**
   * How long an event that this process has no handler for is left to others, as in a rolling
   * deploy, before it becomes a dead letter.
   * @default 300_000
   */
  unknownAfter?: number;
  /**
   * How long the rows of handled events are kept. Dead letters stay until they are discarded.
   * @default 86_400_000
   */
  keepHandled?: number;
  /**
   * How many times in a row before-commit handlers may answer events with more events.
   * @default 10
   */
  maxDepth?: number;
  /**
   * The data source that holds the outbox and the entities that are listened to.
   * @default 'default'
   */
  dataSource?: string;
}

/** For options that come from a provider. */
export interface EventsAsyncOptions extends Pick<EventsOptions, 'dataSource'> {
  imports?: ModuleMetadata['imports'];
  inject?: FactoryProvider['inject'];
  useFactory: (
    ...dependencies: never[]
  ) => Omit<EventsOptions, 'dataSource'> | Promise<Omit<EventsOptions, 'dataSource'>>;
}

/** The options, checked and with their defaults. `redis` is absent for in-app delivery. */
export type EventsSettings = Readonly<
  Required<Omit<EventsOptions, 'redis' | 'dataSource'>> & Pick<EventsOptions, 'redis'>
>;

/**
 * The token of the `EventsSettings`, which the whole app can inject. Other users of Redis take its
 * `redis` and `prefix`; inject it as optional, since an app may have no `EventsModule`.
 */
export const EVENTS_SETTINGS = Symbol('EventsSettings');

/**
 * The token of options that win over the app's; there are none by default. A test gets in-app
 * delivery, whatever the app's options, and with no harm if the app has no `EventsModule`, from
 * `builder.overrideProvider(EVENTS_OVERRIDES).useValue({ redis: undefined, worker: true })`.
 */
export const EVENTS_OVERRIDES = Symbol('EventsOverrides');

const NUMBERS = {
  concurrency: 5,
  attempts: 15,
  retryDelay: 1000,
  timeout: 300_000,
  lease: 30_000,
  pollInterval: 1000,
  shutdownTimeout: 10_000,
  unknownAfter: 300_000,
  keepHandled: 86_400_000,
  maxDepth: 10,
};
const DEFAULTS = { ...NUMBERS, redis: undefined, prefix: REDIS_PREFIX, worker: true };
const MAY_BE_ZERO = ['retryDelay', 'shutdownTimeout', 'unknownAfter', 'keepHandled'];

export function settingsOf(options: EventsOptions): EventsSettings {
  const given = Object.entries(options).filter(([, value]) => value !== undefined && value !== '');
  SetupError.throwIfAny(
    given.flatMap(([name, value]) => {
      const problem = problemOf(name, value);
      return problem ? `The option ${name} of EventsModule ${problem}` : [];
    }),
  );
  return { ...DEFAULTS, ...Object.fromEntries(given) };
}

/** The rest of a sentence about an option, if its value is wrong. */
export function problemOf(name: string, value: unknown): string | undefined {
  if (name === 'dataSource') return 'goes beside useFactory, not in what that returns.';
  if (!(name in DEFAULTS)) return `is not known.${didYouMean(name, Object.keys(DEFAULTS))}`;
  if (name === 'worker') return typeof value === 'boolean' ? undefined : 'must be true or false.';
  if (name === 'prefix') return typeof value === 'string' ? undefined : 'must be text.';
  if (name === 'redis') {
    // It may hold a password, so it stays out of the message.
    return isRedisUrl(value) ? undefined : 'must be a URL that starts with redis:// or rediss://.';
  }
  const min = MAY_BE_ZERO.includes(name) ? 0 : 1;
  const max = name === 'keepHandled' ? Number.MAX_SAFE_INTEGER : MAX_TIMER;
  if (Number.isInteger(value) && Number(value) >= min && Number(value) <= max) return undefined;
  return `is ${typeof value === 'string' ? `"${value}"` : String(value)}. Give a whole number from ${min} to ${max}.`;
}
