import { HttpCode, Render, Req, RequestMapping, RequestMethod, Res } from '@nestjs/common';
import type { Class } from '../../common/index.js';
import { DISPATCHER } from '../feature.decorator.js';
import { excludeFromDocuments } from '../openapi/swagger-metadata.js';
import { methodNameOf } from './conventions.js';
import { decoratedParameters } from './nest-metadata.js';
import { copyMetadata, setMethod } from './own-method.js';
import type { Route, Slice } from './slice.js';

/** Marks the `@Render` names that are ours to answer. */
export const TEMPLATE_MARK = 'feature-folders:';

export interface Dispatcher {
  /** `args` are those of `action`, with the message's place still empty. */
  dispatch(
    key: string,
    controller: object,
    args: unknown[],
    request: object,
    response: object,
  ): unknown;
}

const WITHOUT_ID = 'WithoutId';

const METHOD_NAMES = (['page', 'api'] as const).flatMap((face) =>
  (['GET', 'OPTIONS', 'POST', 'PUT', 'PATCH', 'DELETE'] as const).map((verb) =>
    methodNameOf(face, verb),
  ),
);

const ids = new WeakMap<Class, number>();
let lastId = 0;

/** The same for a controller's method in each app of the process, as they share the class. */
export function keyOf(controller: Class, methodName: string): string {
  if (!ids.has(controller)) ids.set(controller, ++lastId);
  return `${TEMPLATE_MARK}${ids.get(controller)}:${methodName}`;
}

/** Swagger gives all paths of a method the same parameters, so each REST path has its own. */
export function methodNamesOf({ face, paths, methodName }: Route): string[] {
  return face === 'api' && paths.length > 1 ? [methodName, methodName + WITHOUT_ID] : [methodName];
}

/** Gives the controller real Nest route methods for its routes. */
export function defineRouteMethods({ controller, routes }: Slice): void {
  // Also hides the methods of an earlier app, and those inherited from another slice.
  for (const name of METHOD_NAMES) {
    setMethod(controller, name, undefined);
    if (name + WITHOUT_ID in controller.prototype)
      setMethod(controller, name + WITHOUT_ID, undefined);
  }
  for (const route of routes) {
    const [first, second] = methodNamesOf(route);
    defineRouteMethod(route, first, second ? route.paths.slice(0, 1) : route.paths);
    if (second) defineRouteMethod(route, second, route.paths.slice(1));
  }
}

export function dropRoute(route: Route): void {
  // Still a function, as Nest keeps the name among the controller's methods, for a later app too.
  setMethod(route.slice.controller, route.methodName, () => undefined);
  route.slice.routes = route.slice.routes.filter((other) => other !== route);
}

function defineRouteMethod(
  { slice: { controller }, face, verb }: Route,
  methodName: string,
  paths: readonly string[],
): void {
  const prototype = controller.prototype as { action?: (...args: unknown[]) => unknown };
  const key = keyOf(controller, methodName);
  const count = Math.max(0, ...decoratedParameters(controller, 'action')) + 1;
  function method(this: { [DISPATCHER]: Dispatcher }, ...args: unknown[]): unknown {
    const [request, response] = args.splice(count) as object[];
    return this[DISPATCHER].dispatch(key, this, args, request, response);
  }
  Object.defineProperty(method, 'name', { value: methodName });
  setMethod(controller, methodName, method);

  const descriptor = { value: method };
  HttpCode(200)(prototype, methodName, descriptor);
  // Guards, interceptors, headers and parameters all live in metadata, in these three places.
  if (prototype.action) copyMetadata(prototype.action, method);
  copyMetadata(prototype, prototype, 'action', methodName);
  copyMetadata(controller, controller, 'action', methodName);
  if (!Reflect.hasMetadata('design:paramtypes', prototype, methodName)) {
    Reflect.defineMetadata('design:paramtypes', [], prototype, methodName);
  }
  Req()(prototype, methodName, count);
  Res({ passthrough: true })(prototype, methodName, count + 1);
  RequestMapping({ path: [...paths], method: RequestMethod[verb] })(
    prototype,
    methodName,
    descriptor,
  );
  // Through `@Render`, the answer is written after the interceptors have seen the model.
  Render(key)(prototype, methodName, descriptor);
  if (face === 'page') excludeFromDocuments(method);
}
