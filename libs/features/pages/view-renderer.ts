import { Injectable, NotFoundException } from '@nestjs/common';
import { type Class, describeClass, SetupError } from '../../common/index.js';
import { shapeOf } from '../../fields/index.js';
import { type FieldsOf, Mediator } from '../../mediator/index.js';
import { LinkTargets } from '../routing/link-targets.js';
import { AppViews } from './app-views.js';
import { type RenderOptions, StringRenderer } from './string-renderer.js';

/** Renders views with no request: in a job, a script or a handler. Links are absolute. */
@Injectable()
export class ViewRenderer {
  /** @internal */
  constructor(
    private readonly strings: StringRenderer,
    private readonly appViews: AppViews,
    private readonly targets: LinkTargets,
    private readonly mediator: Mediator,
  ) {}

  /**
   * Renders the view at a path from the features folder. It is sought from that folder upwards.
   * @example
   * await views.render('orders/ship/label', order, { locale: 'de', layout: false });
   */
  async render(view: string, model?: unknown, options: RenderOptions = {}): Promise<string> {
    return (await this.strings.render(view, model, options)).html;
  }

  /**
   * Sends a slice's query, and renders its page. No guard runs, and nor does `action`.
   * @example
   * await views.renderPage(UserDetailsQuery, { id: 1 });
   */
  async renderPage<Query extends object>(
    type: new () => Query,
    fields: NoInfer<FieldsOf<Query>> = {},
    options: RenderOptions = {},
  ): Promise<string> {
    const target = this.targets.get(type as Class);
    const { slice, face } = target.route;
    if (slice.query !== type || face !== 'page' || !slice.view) {
      throw new SetupError(`${describeClass(type)} is not the query of a slice that has a view.`);
    }
    const query = Object.assign(shapeOf(type).create(), fields);
    const model = await this.mediator.send(query);
    if (model == null) throw new NotFoundException(`${type.name} found nothing.`);
    const [path, search = ''] = target.url(fields).split('?');
    const place = { slice, query, path, search };
    return (await this.strings.render({ owner: slice, name: slice.view, place }, model, options))
      .html;
  }

  /** Reads all view sources again, for those that neither watch nor poll. */
  async reload(): Promise<void> {
    const { store } = this.appViews.views;
    await store.refresh(); // A source may hold files that it fetched earlier.
    store.invalidate();
    await store.refresh();
  }
}
