import type { Class } from '../../common/index.js';
import type { ViewOwner } from '../../views/index.js';
import { discover } from '../discovery/discover.js';
import type { DiscoveryOptions } from '../options.js';
import { orderControllers } from './controller-order.js';
import { planSlices } from './plan-slices.js';
import { claimTemplates, defineRouteMethods } from './route-methods.js';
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
    readonly slices: readonly Slice[],
    /** By the name that `@Render` now has. */
    readonly controllerViews: ReadonlyMap<string, ControllerView>,
    /** In the order in which their routes must be registered. */
    readonly controllers: Class[],
    readonly providers: readonly Class[],
  ) {}

  static async load(options: DiscoveryOptions): Promise<SliceGroup> {
    const { controllers, providers } = await discover(options);
    const slices = planSlices(controllers, options.api);
    slices.forEach(defineRouteMethods);
    const views = new Map<string, ControllerView>();
    for (const [controller, folder] of controllers) {
      for (const [key, claimed] of claimTemplates(controller)) {
        views.set(key, { ...claimed, controller, folder, isController: true });
      }
    }
    return new SliceGroup(
      options.root,
      slices,
      views,
      orderControllers([...controllers.keys()]),
      providers,
    );
  }
}
