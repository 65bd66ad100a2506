import type { Class } from '../../common/index.js';
import type { FeatureOptions } from '../../features/index.js';
import type { Errand } from '../access/errand.js';
import type { AdminScope } from '../options.js';
import type { Listing } from '../settings.js';
import type { Notifier } from '../notifications/notifier.js';
import type { Urls } from './urls.js';

/** What a slice's action has besides its message. */
export interface Call {
  readonly errand: Errand;
  readonly urls: Urls;
  readonly notifier: Notifier;
  /** The path's parameters. */
  readonly params: Readonly<Record<string, string>>;
  setHeader(name: string, value: string): void;
}

/** One of the admin's slices. Its paths are below the prefix of its face. */
export interface SliceSpec extends Pick<
  FeatureOptions,
  'query' | 'command' | 'result' | 'commandResult' | 'view'
> {
  readonly folder: string;
  readonly face: 'page' | 'api';
  /** All of them are needed. */
  readonly scopes: readonly AdminScope[];
  readonly listing?: Listing;
  readonly collection?: string;
  readonly path: string;
  /** The path of a REST command that has a query too. */
  readonly commandPath?: string;
  readonly method?: 'OPTIONS' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  readonly body?: string;
  /** By default, the message is sent. */
  act?(message: object, call: Call): unknown;
}

/** What a face says about each of an entity's slices. */
export type OwnSpec = Omit<SliceSpec, 'folder' | 'face'>;

export const SCOPES = {
  read: ['read'],
  create: ['create'],
  update: ['update'],
  remove: ['delete'],
  write: ['create', 'update', 'delete'],
} as const;

const specs = new WeakMap<Class, SliceSpec>();

export function describeSlice(controller: Class, spec: SliceSpec): void {
  specs.set(controller, spec);
}

export function specOf(controller: object): SliceSpec {
  return specs.get(controller as Class)!;
}
