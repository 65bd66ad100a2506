import { Injectable } from '@nestjs/common';
import { type Class, describeClass, SetupError } from '../../common/index.js';
import { type Provided, RequestScope } from '../../mediator/index.js';
import { BUILT_IN_HELPERS, type Helper, type HelperCall, Html } from '../../views/index.js';
import {
  helpersOf,
  isLayoutData,
  type LayoutDataProvider,
  type ViewHelperOptions,
} from './extension.decorators.js';
import type { PageContext } from './page-context.js';

type Methods = Record<string | symbol, (...args: unknown[]) => unknown>;

/** The app's own helpers and layout data. */
@Injectable()
export class ViewExtensions {
  private scopedHelpers: Provided<Methods>[] = [];
  private dataProviders: Provided<LayoutDataProvider>[] = [];

  constructor(private readonly scope: RequestScope) {}

  get isEmpty(): boolean {
    return this.scopedHelpers.length + this.dataProviders.length === 0;
  }

  /** Finds them, and returns the helpers by name. */
  load(reserved: readonly string[]): Map<string, Helper> {
    const providers = this.scope.find<Methods>((type) => helpersOf(type).size > 0);
    this.scopedHelpers = providers.filter(({ instance }) => !instance);
    this.dataProviders = this.scope.find<LayoutDataProvider>(isLayoutData);
    const problems = this.dataProviders
      .filter(({ type, instance }) => !('load' in (instance ?? (type.prototype as object))))
      .map(({ type }) => `${describeClass(type)} has no "load" method. Add one.`);

    const helpers = new Map<string, Helper>();
    const owners = new Map<string, Class>();
    for (const provider of providers) {
      for (const [name, key] of helpersOf(provider.type)) {
        const other = owners.get(name);
        if (other ?? [...reserved, ...BUILT_IN_HELPERS].includes(name)) {
          const taken = other ? `${describeClass(other)} has too` : 'is built in';
          problems.push(
            `${describeClass(provider.type)} has a helper "${name}", which ${taken}. Rename it.`,
          );
        }
        owners.set(name, provider.type);
        helpers.set(name, { bare: 'always', call: (call) => invoke(provider, key, call) });
      }
    }
    SetupError.throwIfAny(problems);
    return helpers;
  }

  /** Gets request-scoped helpers ready for the page, and returns its layout data. */
  async prepare(page: PageContext, request?: object): Promise<object> {
    for (const helper of this.scopedHelpers)
      page.instances.set(helper.type, await helper.resolve());
    if (!request) return {};
    const parts = await Promise.all(
      this.dataProviders.map(async (provider) =>
        (provider.instance ?? (await provider.resolve())).load(request),
      ),
    );
    return Object.assign({}, ...parts) as object;
  }
}

function invoke(
  { type, instance }: Provided<Methods>,
  key: string | symbol,
  call: HelperCall,
): unknown {
  const { args, options: hash, block, rendering } = call;
  const owner = instance ?? ((rendering.host as PageContext).instances.get(type) as Methods);
  const options: ViewHelperOptions = { hash, block: block && ((model) => new Html(block(model))) };
  return owner[key](...args, options);
}
