import { type Class, describeClass, didYouMean, isClass, SetupError } from '../../common/index.js';
import { shapeOf } from '../../fields/index.js';
import { namingOf } from '../binding/naming.js';
import { featureOptionsOf } from '../feature.decorator.js';
import { resultOf } from '../openapi/results.js';
import { type Mounting, routesOf } from './conventions.js';
import { decoratedParameters, ROUTE_KEYS, takesOverResponse } from './nest-metadata.js';
import { parametersOf } from './path-pattern.js';
import { isRead, type Slice } from './slice.js';

/** The slices among the controllers. Fails on one that cannot work as it is declared. */
export function planSlices(controllers: ReadonlyMap<Class, string>, mounting: Mounting): Slice[] {
  const { api, prefix: area, defaultPage } = mounting;
  const slices: Slice[] = [];
  const problems: string[] = [];
  for (const [controller, folder] of controllers) {
    const options = featureOptionsOf(controller);
    if (!options) continue;
    const { query, command } = options;
    const name = folder.split('/').at(-1)!;
    const view = options.view === false ? undefined : (options.view ?? name);
    const naming = namingOf((typeof options.api === 'object' && options.api.naming) || api?.naming);
    const slice: Slice = {
      controller,
      folder,
      area,
      name,
      options,
      query,
      command,
      view,
      naming,
      routes: [],
    };
    let problem = declarationProblem(slice, mounting) ?? actionProblem(slice);
    if (!problem) {
      slice.routes = routesOf(slice, mounting);
      problem = routeProblem(slice);
    }
    if (problem) problems.push(`${describeClass(controller)} ${problem}`);
    slices.push(slice);
  }
  const pages = slices
    .filter(({ routes }) => routes[0]?.face === 'page')
    .map(({ folder }) => folder.slice(area.length + 1));
  if (defaultPage !== undefined && !pages.includes(defaultPage)) {
    problems.push(
      `The defaultPage "${defaultPage}" of the area ${area} is no page of it.${didYouMean(defaultPage, pages)}`,
    );
  }
  SetupError.throwIfAny(problems);
  return slices;
}

function declarationProblem(
  { folder, area, options, query, command }: Slice,
  { route }: Mounting,
): string | undefined {
  if (folder === area)
    return 'is in the features folder itself. Give the slice a folder of its own.';
  for (const key of ['query', 'command'] as const) {
    if (key in options && !isClass(options[key])) {
      return `names a ${key} that is ${String(options[key])}. If two files import each other, move the ${key} to a file of its own.`;
    }
  }
  for (const key of ['result', 'commandResult'] as const) {
    if (key in options && options[key] !== null && !resultOf(options[key])) {
      return `names a ${key} that is not a class, [Class], { page: Class }, { uncountedPage: Class }, { cursorPage: Class } or null. If two files import each other, move the class to a file of its own.`;
    }
  }
  if ('commandResult' in options && !command) {
    return 'names a commandResult, but has no command. Write result instead.';
  }
  if (options.path === undefined && !route && /[^\p{L}\p{N}_./~-]/u.test(folder)) {
    return `is in a folder whose name cannot be part of a route. Rename it, or give @Feature a path.`;
  }
  const method = typeof options.api === 'object' ? options.api.method : undefined;
  if (method && isRead(method) === Boolean(command)) {
    return `has api.method ${method}, but GET and OPTIONS are for queries and the other verbs are for commands. Change or remove it.`;
  }
  for (const message of [query, command]) {
    try {
      if (message) shapeOf(message).create();
    } catch (error) {
      return `cannot create ${message!.name} with no arguments: ${(error as Error).message}. Declare its fields as properties.`;
    }
  }
  return undefined;
}

function actionProblem({ controller, query, command }: Slice): string | undefined {
  const { action } = controller.prototype as { action?: object };
  if (typeof action !== 'function') {
    return (query ?? command) && 'has no "action" method. Add one, or extend MediatedController.';
  }
  if (ROUTE_KEYS.some((key) => Reflect.hasMetadata(key, action))) {
    return 'has a route decorator on "action". Remove it; @Feature takes path and api instead.';
  }
  if ((query ?? command) && decoratedParameters(controller, 'action').includes(0)) {
    return 'has a decorator on the first parameter of "action", which is the message. Remove it.';
  }
  if (takesOverResponse(controller, 'action')) {
    return 'takes @Res() in "action", which must return its answer. Write @Res({ passthrough: true }).';
  }
  return undefined;
}

function routeProblem({ routes, query, command }: Slice): string | undefined {
  if (routes.length === 0) {
    return 'has no route: it has no page, and no REST face. Give it a message and api: true, and give forRoot the option api.';
  }
  const fields = [query, command].flatMap((type) => (type ? [...shapeOf(type).fields.keys()] : []));
  for (const path of routes.flatMap(({ paths }) => paths)) {
    try {
      const unknown = parametersOf(path).find((name) => !fields.includes(name));
      if (unknown && fields.length > 0) {
        return `has :${unknown} in its route ${path}, but its messages have no such field. Add it, or rename one.`;
      }
    } catch (error) {
      return `has the route ${path}, which is not valid: ${(error as Error).message}`;
    }
  }
  return undefined;
}
