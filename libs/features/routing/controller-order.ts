import { type Class, describeClass, SetupError } from '../../common/index.js';
import { mappingsOf } from './nest-metadata.js';
import { PathIndex, PathPattern } from './path-pattern.js';

/** Most routers take the first route that fits, so fixed segments must come before `:id`. */
export function orderControllers(controllers: readonly Class[]): Class[] {
  const routes = controllers.flatMap((controller) =>
    mappingsOf(controller).flatMap(({ method, paths }) =>
      paths.map((path) => ({ controller, method, pattern: new PathPattern(path) })),
    ),
  );
  const index = new PathIndex(routes);
  const mustFollow = new Map(controllers.map((controller) => [controller, new Set<Class>()]));
  for (const { controller, method, pattern } of routes) {
    for (const other of index.near(pattern.stem)) {
      if (
        other.controller !== controller &&
        other.method === method &&
        pattern.outranks(other.pattern)
      ) {
        mustFollow.get(other.controller)!.add(controller);
      }
    }
  }

  const ordered = new Set<Class>();
  const place = (controller: Class, waiting: readonly Class[]): void => {
    if (ordered.has(controller)) return;
    if (waiting.includes(controller)) {
      const names = waiting.slice(waiting.indexOf(controller)).map(describeClass).join(' and ');
      throw new SetupError(
        `The routes of ${names} hide each other in any order. Change the path of one.`,
      );
    }
    for (const earlier of mustFollow.get(controller)!) place(earlier, [...waiting, controller]);
    ordered.add(controller);
  };
  for (const controller of controllers) place(controller, []);
  return [...ordered];
}
