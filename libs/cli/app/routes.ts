import type { CallExpression, ClassDeclaration, Node } from 'typescript';
import { joinPath, PathPattern } from '../../features/index.js';
import { placeOf } from '../code/code.js';
import type { Given } from '../code/constants.js';
import { ts } from '../code/typescript.js';
import type { App } from './app.js';
import type { FeatureFile } from './discovery.js';
import type { Reader } from './reader.js';
import type { Slice } from './slices.js';
import { pathOf } from './view-files.js';

export interface RouteRow {
  readonly verb: string;
  readonly url: string;
  /** `controller` is an ordinary controller in a feature folder. */
  readonly face: 'page' | 'api' | 'controller';
  readonly message: string | null;
  readonly handler: string | null;
  /** The file. */
  readonly view: string | null;
  readonly folder: string;
}

/** A row, with the declarations whose decorators may add a path or a version. */
type Found = RouteRow & { readonly controller: ClassDeclaration; readonly method?: Node };

const VERBS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'HEAD', 'ALL'];

/** Each URL that the feature folders serve. `prefix` stands in for the app's global prefix. */
export function routesOf(app: App, prefix?: string): RouteRow[] {
  const fullPaths = addressing(app.reader, prefix);
  return [
    ...app.slices.flatMap((slice) => sliceRoutes(app, slice)),
    ...app.files.flatMap((file) => controllerRoutes(app, file)),
  ]
    .flatMap((found) => {
      const { controller, method, ...row } = found;
      return fullPaths(found).map((url) => ({ ...row, url }));
    })
    .sort((a, b) =>
      a.url === b.url ? VERBS.indexOf(a.verb) - VERBS.indexOf(b.verb) : a.url < b.url ? -1 : 1,
    );
}

function sliceRoutes({ reader, views }: App, slice: Slice): Found[] {
  const { folder, controller, query, command } = slice;
  const method = reader.code.instanceOf(controller).getProperty('action')?.valueDeclaration;
  const file = views.usual(slice, slice.view);
  return slice.addresses.flatMap(({ face, verb, paths }) => {
    // With a command alone, GET shows its defaults if it has a view, and runs no handler.
    if (face === 'page' && verb === 'GET' && command && !query && !file) return [];
    const sent = verb === 'GET' ? query : command;
    const row = {
      face,
      message: (sent ?? command)?.name ?? null,
      handler: sent?.handler?.name?.text ?? null,
      view: face === 'page' && file ? pathOf(file) : null,
      folder,
    };
    return basesOf(reader, controller).flatMap((base) =>
      paths.map((path) => ({ verb, url: joinPath(base, path), ...row, controller, method })),
    );
  });
}

function controllerRoutes(
  { reader, views }: App,
  { classes, folder, mount }: FeatureFile,
): Found[] {
  const { code, constants } = reader;
  return classes.flatMap((controller) => {
    const isSlice = code.decorator(controller, 'Feature');
    if (!isSlice && !code.decorator(controller, 'Controller')) return [];

    const members = code.instanceOf(controller).getProperties();
    return members.flatMap(({ name, valueDeclaration: method }) =>
      (method ? code.decoratorsOf(method) : []).flatMap((call): Found[] => {
        const verb = code.nameOf(call.expression).toUpperCase().replace('SSE', 'GET');
        if (!VERBS.includes(verb)) return [];
        const view = constants.text(code.decorator(method!, 'Render')?.arguments[0]);
        const file = views.usual({ folder, isController: true }, view);
        const row = {
          face: 'controller' as const,
          message: null,
          handler: `${controller.name?.text}.${name}`,
          view: file ? pathOf(file) : null,
          folder,
        };
        return basesOf(reader, controller).flatMap((base) =>
          textsOf(reader, call.arguments[0], call).map((path) => {
            const url = joinPath(isSlice ? '' : mount.prefix, base, path);
            return { verb, url, ...row, controller, method };
          }),
        );
      }),
    );
  });
}

function basesOf(reader: Reader, controller: ClassDeclaration): string[] {
  const call = reader.code.decorator(controller, 'Controller');
  const path: Given = controllerOption(reader, call, 'path') ?? call?.arguments[0];
  const given = reader.constants.resolve(path);
  return textsOf(reader, isObject(given) ? undefined : given, controller);
}

function controllerOption(
  { constants }: Reader,
  call: CallExpression | undefined,
  name: string,
): Given {
  const options = constants.resolve(call?.arguments[0]);
  return isObject(options) ? constants.property(options, name) : undefined;
}

/** Nest takes one text or a list of them. */
function textsOf({ constants, report }: Reader, given: Given, at: Node): string[] {
  const node = constants.resolve(given);
  if (node === undefined) return [''];
  const isList = typeof node === 'object' && ts.isArrayLiteralExpression(node);
  const items: Given[] = isList ? constants.items(node) : [node];
  return items.map((item) => {
    const text = constants.text(item);
    if (text === undefined && !(typeof item === 'object' && item.getText() === 'VERSION_NEUTRAL')) {
      report.note(placeOf(at), 'A part of these routes is only known when the app runs.');
    }
    return text ?? '';
  });
}

/** Puts the global prefix and the version in front of a path, as Nest does. */
function addressing(reader: Reader, given?: string): (route: Found) => string[] {
  const { code, constants } = reader;
  const [call] = code.callsOf('setGlobalPrefix');
  const prefix = given ?? textsOf(reader, call?.arguments[0], call)[0];
  const excluded = constants
    .items(constants.property(call?.arguments[1], 'exclude'))
    .map((item) => {
      const method = isObject(item) && constants.property(item, 'method');
      const [path] = textsOf(
        reader,
        isObject(item) ? constants.property(item, 'path') : item,
        call,
      );
      const verb = typeof method === 'object' ? method.getText().split('.').at(-1) : 'ALL';
      return { verb, pattern: new PathPattern(joinPath(path)) };
    });
  const [versioning] = code.callsOf('enableVersioning');
  const option = (name: string): Given => constants.property(versioning?.arguments[0], name);
  const type = option('type');
  const isInUrl = versioning && (typeof type !== 'object' || type.getText().endsWith('URI'));
  const mark =
    constants.value(option('prefix')) === false ? '' : (constants.text(option('prefix')) ?? 'v');

  return ({ url, verb, controller, method }) => {
    const isExcluded = excluded.some(
      (each) => (each.verb === 'ALL' || each.verb === verb) && each.pattern.matches(url),
    );
    const version: Given =
      (method && code.decorator(method, 'Version')?.arguments[0]) ??
      controllerOption(reader, code.decorator(controller, 'Controller'), 'version') ??
      option('defaultVersion');
    return (isInUrl ? textsOf(reader, version, versioning) : ['']).map((each) =>
      joinPath(isExcluded ? '' : prefix, each && mark + each, url),
    );
  };
}

function isObject(given: Given): boolean {
  return typeof given === 'object' && ts.isObjectLiteralExpression(given);
}
