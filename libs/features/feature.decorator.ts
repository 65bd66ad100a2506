import { Controller, Inject, Optional } from '@nestjs/common';
import type { Class } from '../common/index.js';
import type { ResultOption } from './openapi/results.js';
import type { NamingPolicy } from './options.js';
import { isController } from './routing/nest-metadata.js';

/** A slice's messages, and where it differs from the conventions. */
export interface FeatureOptions {
  /** What GET binds. */
  query?: Class;
  /** What the other verbs bind. */
  command?: Class;
  /**
   * For OpenAPI: what the query answers, or the command if there is no query.
   * @example
   * result: UserDetails   // or [UserRow], { page: UserRow }, StreamableFile, null for nothing
   */
  result?: ResultOption;
  /** For OpenAPI: what the command answers, in a slice that has a query too. */
  commandResult?: ResultOption;
  /** Where a page goes after its command. By default, the `index` beside it, or else home. */
  redirectTo?: () => Class;
  /** The page's route, in place of the one that its folder gives. */
  path?: string;
  /** The view's name, in place of the folder's. `false` if `action` never returns a bare model. */
  view?: string | false;
  /** `false` serves the slice as REST alone. */
  page?: boolean;
  /** `false` serves the slice as a page alone; an object changes its REST face. */
  api?:
    | boolean
    | {
        /** The command's verb. A query alone may take `OPTIONS` in place of `GET`. */
        method?: 'GET' | 'OPTIONS' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
        /** Below the API's prefix. */
        path?: string;
        /** The command's list field that the body fills. The body is then a JSON array. */
        body?: string;
        naming?: NamingPolicy;
      };
}

/** The token, and the controller's property, of the service that runs a slice's requests. */
export const DISPATCHER = Symbol('Dispatcher');

const features = new WeakMap<object, FeatureOptions>();

/**
 * Makes a class the controller of the slice whose folder it is in. Its one method, `action`,
 * gets the bound message on each of the slice's routes.
 * @example
 * \@Feature({ query: EditUserQuery, command: EditUserCommand })
 * export class EditUserController extends MediatedController {}
 */
export function Feature(options: FeatureOptions = {}): ClassDecorator {
  return (target) => {
    features.set(target, options);
    if (!isController(target)) Controller()(target);
    // Optional, so that a unit test can build the controller on its own.
    Optional()(target.prototype as object, DISPATCHER);
    Inject(DISPATCHER)(target.prototype as object, DISPATCHER);
  };
}

export function featureOptionsOf(type: object): FeatureOptions | undefined {
  return features.get(type);
}
