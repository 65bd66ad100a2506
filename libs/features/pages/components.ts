import { Injectable } from '@nestjs/common';
import { posix } from 'node:path';
import { describeClass, didYouMean, SetupError } from '../../common/index.js';
import { type Provided, RequestScope } from '../../mediator/index.js';
import { type Helper, Html, type Rendering, type ViewOwner } from '../../views/index.js';
import { RouteTable } from '../routing/route-table.js';
import { componentOptionsOf } from './extension.decorators.js';

interface Modelled {
  model?(args: Record<string, unknown>): unknown;
}

export interface Component extends ViewOwner {
  readonly provider: Provided<Modelled>;
  readonly view: string;
}

/** The app's view components, and the helper that places them. */
@Injectable()
export class Components {
  private found?: Map<string, Component>;

  constructor(
    private readonly scope: RequestScope,
    private readonly table: RouteTable,
  ) {}

  get all(): ReadonlyMap<string, Component> {
    return (this.found ??= this.find());
  }

  readonly helper: Helper = {
    call: ({ args: [name], options, rendering, file, line }) => {
      const component = this.get(String(name));
      return rendering.state.defer(() =>
        render(component, options, rendering).catch((error: unknown) =>
          Promise.reject(file.errorAt(line, error)),
        ),
      );
    },
  };

  get(name: string): Component {
    const component = this.all.get(name);
    if (component) return component;
    const advice =
      didYouMean(name, this.all.keys()) ||
      ' Add a class with @ViewComponent() in a folder of that name.';
    throw new SetupError(`There is no component "${name}".${advice}`);
  }

  private find(): Map<string, Component> {
    const components = new Map<string, Component>();
    const problems: string[] = [];
    for (const provider of this.scope.find<Modelled>((type) => !!componentOptionsOf(type))) {
      const { type } = provider;
      const folder = this.table.groups.map(({ folders }) => folders.get(type)).find(Boolean);
      const view = posix.basename(folder ?? '');
      const name = componentOptionsOf(type)!.name ?? view;
      const other = components.get(name);
      if (!folder)
        problems.push(
          `${describeClass(type)} is in no feature folder. Move it to one, beside its view.`,
        );
      else if (other)
        problems.push(
          `${describeClass(type)} and ${describeClass(other.provider.type)} are both the component "${name}". Name one with @ViewComponent('other').`,
        );
      else components.set(name, { folder, provider, view });
    }
    SetupError.throwIfAny(problems);
    return components;
  }
}

/** With no `model` method, the arguments are the model. A model of null shows nothing. */
async function render(
  component: Component,
  args: Record<string, unknown>,
  outer: Rendering,
): Promise<Html | undefined> {
  const rendering = outer.enter(component);
  const instance = await component.provider.resolve();
  const model = instance.model ? await instance.model(args) : args;
  if (model === null) return undefined;
  return new Html(rendering.template(rendering.lookup.require('view', component.view), model));
}
