import type { Class } from '../../common/index.js';
import type { Naming } from '../binding/naming.js';
import type { FeatureOptions } from '../feature.decorator.js';

export type Verb = 'GET' | 'OPTIONS' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

/** Whether the verb binds a query. */
export function isRead(verb: string): boolean {
  return verb === 'GET' || verb === 'OPTIONS';
}

/** All that is known of a slice before the app starts. */
export interface Slice {
  readonly controller: Class;
  /** From the root, such as `users/edit`. */
  readonly folder: string;
  /** The prefix of the area that it is in, with which its folder starts; else empty. */
  readonly area: string;
  /** The folder's own name. */
  readonly name: string;
  readonly options: FeatureOptions;
  readonly query?: Class;
  readonly command?: Class;
  /** The name of its view, unless it says that it has none. */
  readonly view?: string;
  readonly naming?: Naming;
  routes: readonly Route[];
}

export interface Route {
  readonly slice: Slice;
  readonly face: 'page' | 'api';
  readonly verb: Verb;
  /** Two if the id is optional, the one with it first. No global prefix or version is in them. */
  readonly paths: readonly string[];
  /** The controller's method that serves it. */
  readonly methodName: string;
}

/** The folder beside the slice's own with that name. */
export function siblingOf({ folder }: Slice, name: string): string {
  return folder.replace(/[^/]*$/, name);
}

/** With the folder itself. */
export function foldersAbove(folder: string): string[] {
  return folder.split('/').map((_, index, segments) => segments.slice(0, index + 1).join('/'));
}

/** The command's field that a JSON array fills, if the REST body is one. */
export function bodyFieldOf({ options: { api } }: Slice): string | undefined {
  return typeof api === 'object' ? api.body : undefined;
}
