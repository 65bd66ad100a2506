import { isRead, joinPath } from '../../features/index.js';
import { addressing, basesOf, type Mapped, textsOf } from './addressing.js';
import type { App } from './app.js';
import type { FeatureFile } from './discovery.js';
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

type Found = RouteRow & Mapped;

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
    const sent = isRead(verb) ? query : command;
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
