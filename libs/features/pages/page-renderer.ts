import { Injectable } from '@nestjs/common';
import { Mediator, RequestScope } from '../../mediator/index.js';
import { html, type ViewOwner } from '../../views/index.js';
import { Binders } from '../binding/binders.js';
import type { Exchange } from '../http/exchange.js';
import { takeFlash } from '../http/flash.js';
import { Forgery } from '../http/forgery.js';
import { LinkTargets } from '../routing/link-targets.js';
import type { Slice } from '../routing/slice.js';
import { Settings } from '../settings.js';
import { AppViews } from './app-views.js';
import { Assets } from './assets.js';
import { PageContext, type PageServices } from './page-context.js';
import { ViewExtensions } from './view-extensions.js';

const HTML_TYPE = 'text/html; charset=utf-8';

/** Renders a view as the answer to a request. */
@Injectable()
export class PageRenderer {
  private services?: PageServices;

  constructor(
    private readonly appViews: AppViews,
    private readonly extensions: ViewExtensions,
    private readonly assets: Assets,
    private readonly scope: RequestScope,
    private readonly settings: Settings,
    private readonly binders: Binders,
    private readonly targets: LinkTargets,
    private readonly forgery: Forgery,
    private readonly mediator: Mediator,
  ) {}

  hasView(slice: Slice): boolean {
    return slice.view !== undefined && !!this.appViews.views.lookupOf(slice).find(slice.view);
  }

  async send(
    exchange: Exchange,
    owner: ViewOwner,
    name: string,
    model: unknown,
    isError = false,
  ): Promise<void> {
    const page = await this.scope.run(exchange.request, () =>
      this.render(exchange, owner, name, model, isError),
    );
    exchange.send(page, !isError && exchange.header('Content-Type') ? undefined : HTML_TYPE);
  }

  private async render(
    exchange: Exchange,
    owner: ViewOwner,
    name: string,
    model: unknown,
    isError: boolean,
  ): Promise<string> {
    const { views } = this.appViews;
    const loading = views.store.refresh();
    if (loading) await loading;
    const context = new PageContext((this.services ??= this.gather()), exchange, model);
    // A missing favicon must not use up the message.
    const flash = isError ? undefined : takeFlash(exchange);
    // Escaped already, so that it is safe in {{{three braces}}} too.
    const data = { lang: context.locale, path: context.path, flash: flash && html`${flash}` };
    if (!this.extensions.isEmpty && !owner.isBuiltIn) {
      Object.assign(data, await this.extensions.prepare(context, exchange.request));
    }
    const rendering = views.begin(owner, data, context);
    const page = await rendering.page(rendering.lookup.require('view', name), model);
    return this.assets.addTo(page, rendering.assets);
  }

  private gather(): PageServices {
    const { settings, binders, targets, forgery, mediator } = this;
    return {
      codec: binders.codec,
      style: settings.formStyle,
      locale: settings.locale,
      targets,
      forgery,
      mediator,
    };
  }
}
