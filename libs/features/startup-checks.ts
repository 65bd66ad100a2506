import { Injectable } from '@nestjs/common';
import { type Class, describeClass, SetupError } from '../common/index.js';
import { shapeOf } from '../fields/index.js';
import { type MessageKind, missingHandler, Participants } from '../mediator/index.js';
import {
  catalogOf,
  kindOf,
  type Reference,
  ViewNotFoundError,
  type ViewOwner,
} from '../views/index.js';
import { bindingProblem, boundFieldsOf } from './binding/bindable.js';
import { Binders } from './binding/binders.js';
import { Forgery } from './http/forgery.js';
import { AppViews } from './pages/app-views.js';
import { Components } from './pages/components.js';
import { LinkTargets } from './routing/link-targets.js';
import { RouteTable } from './routing/route-table.js';
import { bodyFieldOf, type Slice } from './routing/slice.js';

const ASSET_ADVICE =
  '\nThe features folder has no view at all. If it is a build\'s output, add "assets": ["**/*.hbs", "**/*.css", "**/*.client.js", "**/locales/*.json"] to compilerOptions in nest-cli.json.';

/** Finds the mistakes that would otherwise wait for a request. */
@Injectable()
export class StartupChecks {
  constructor(
    private readonly table: RouteTable,
    private readonly targets: LinkTargets,
    private readonly participants: Participants,
    private readonly binders: Binders,
    private readonly appViews: AppViews,
    private readonly forgery: Forgery,
    private readonly components: Components,
  ) {}

  problems(): string[] {
    const problems = new Set(this.forgery.problems(this.table.slices));
    const attempt = (owner: Class, check: () => void): void => {
      try {
        check();
      } catch (error) {
        if (!(error instanceof SetupError)) throw error;
        const isPlaced = error.name === 'TemplateError';
        const advice = error instanceof ViewNotFoundError && !this.hasViews() ? ASSET_ADVICE : '';
        problems.add(
          isPlaced ? error.message : `${describeClass(owner)}: ${error.message}${advice}`,
        );
      }
    };
    for (const slice of this.table.slices) {
      for (const problem of this.messageProblems(slice)) problems.add(problem);
      attempt(slice.controller, () => this.checkSliceView(slice));
      const { redirectTo } = slice.options;
      if (redirectTo) attempt(slice.controller, () => this.targets.get(redirectTo()));
    }
    for (const owner of this.table.groups.flatMap((group) => [...group.controllerViews.values()])) {
      attempt(owner.controller, () => this.checkView(owner, owner.view));
    }
    for (const component of this.components.all.values()) {
      attempt(component.provider.type, () => this.checkView(component, component.view));
    }
    for (const file of this.appViews.views.store.files.values()) {
      if (kindOf(file.path) === 'translations' && !file.isEditable)
        attempt(Object, () => catalogOf(file));
    }
    return [...problems];
  }

  private *messageProblems(slice: Slice): Generator<string> {
    const { codec } = this.binders;
    const list = bodyFieldOf(slice);
    const field = list && slice.command ? shapeOf(slice.command).fields.get(list) : undefined;
    if (list !== undefined && !(field?.bound && field.type.kind === 'list')) {
      yield `${describeClass(slice.controller)} has api.body "${list}", but its command has no list of that name. Name one, or remove the option.`;
    }
    for (const kind of ['query', 'command'] satisfies MessageKind[]) {
      const message = slice[kind];
      if (!message) continue;
      const handler = this.participants.handlerOf(message);
      if (!handler) yield missingHandler(message, kind);
      // It would run on GET, or outside a transaction.
      else if (handler.kind !== kind) {
        yield `${describeClass(slice.controller)} names ${message.name} as its ${kind}, but ${describeClass(handler.type)} handles it as a ${handler.kind}. Correct one of them.`;
      }
      for (const [owner, field] of boundFieldsOf(message, codec)) {
        const problem = bindingProblem(owner, field, codec);
        if (problem) yield problem;
        const query = field.choices?.query();
        if (query && !this.participants.handlerOf(query)) yield missingHandler(query, 'query');
      }
    }
  }

  private checkSliceView(slice: Slice): void {
    const { view, routes, query, command, options } = slice;
    if (view === undefined || routes[0].face !== 'page') return;
    const mayLackIt = command && !query && options.view === undefined;
    if (mayLackIt && !this.appViews.views.lookupOf(slice).find(view)) return;
    this.checkView(slice, view);
  }

  private checkView(owner: ViewOwner, name: string): void {
    const { views } = this.appViews;
    const view = views.lookupOf(owner).require('view', name);
    views.verify(owner, view, (reference, location) => this.checkReference(reference, location));
  }

  private checkReference({ helper, args, options }: Reference, location: string): void {
    if (helper === 'component' && typeof args[0] === 'string') this.components.get(args[0]);
    if (!['link', 'url', 'form'].includes(helper)) return;
    const { to = helper === 'url' ? args[0] : undefined, ...rest } = options;
    if (typeof to !== 'string') return;
    const target = this.targets.named(to, location);
    target.verify(Object.keys(rest).filter((name) => helper === 'url' || target.takes(name)));
  }

  private hasViews(): boolean {
    const { views } = this.appViews;
    return [...views.store.files.values()].some(
      (file) => !file.path.startsWith('@') && views.engineOf(file),
    );
  }
}
