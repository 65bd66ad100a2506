import { type Class, routePrefixOf, SetupError } from '../../common/index.js';
import type { ViewOwner } from '../../views/index.js';
import { applyArea } from '../areas/area.js';
import { discover } from '../discovery/discover.js';
import type { AreaOptions, DiscoveryOptions } from '../options.js';
import { claimTemplates } from './claim-templates.js';
import { warnOfDroppedFields } from './class-fields.js';
import { orderControllers } from './controller-order.js';
import { planSlices } from './plan-slices.js';
import { defineRouteMethods } from './route-methods.js';
import type { Slice } from './slice.js';

/** A `@Render` method of an ordinary controller in a feature folder. */
export interface ControllerView extends ViewOwner {
  readonly controller: Class;
  readonly methodName: string;
  readonly view: string;
}

/** What was found under one root. */
export class SliceGroup {
  private constructor(
    readonly root: string,
    /** Empty unless it is an area. */
    readonly prefix: string,
    readonly slices: readonly Slice[],
    /** By the name that `@Render` now has. */
    readonly controllerViews: ReadonlyMap<string, ControllerView>,
    /** In the order in which their routes must be registered. */
    readonly controllers: Class[],
    readonly providers: readonly Class[],
    readonly folders: ReadonlyMap<Class, string>,
  ) {}

  static async load(options: DiscoveryOptions, area?: AreaOptions): Promise<SliceGroup> {
    const prefix = area ? prefixOf(area) : '';
    const { controllers, providers, folders } = await discover(options, prefix);
    if (area) applyArea(controllers, area);
    const slices = planSlices(controllers, { ...options, prefix, defaultPage: area?.defaultPage });
    slices.forEach(defineRouteMethods);
    warnOfDroppedFields(slices);
    const views = new Map<string, ControllerView>();
    for (const [controller, folder] of controllers) {
      for (const [key, claimed] of claimTemplates(controller)) {
        views.set(key, { ...claimed, controller, folder, isController: true });
      }
    }
    const ordered = orderControllers([...controllers.keys()]);
    return new SliceGroup(options.root, prefix, slices, views, ordered, providers, folders);
  }
}

function prefixOf({ prefix, root }: AreaOptions): string {
  const path = routePrefixOf(prefix);
  if (path) return path;
  throw new SetupError(
    `The area in ${root} has the prefix ${JSON.stringify(prefix)}. Give a path such as "blog".`,
  );
}
