import { Injectable } from '@nestjs/common';
import { traced } from '../../common/index.js';
import { RequestScope } from '../../mediator/index.js';
import { html, type ViewOwner } from '../../views/index.js';
import type { Exchange } from '../http/exchange.js';
import { takeFlash } from '../http/flash.js';
import { Forgery } from '../http/forgery.js';
import { pathOf, searchOf } from '../http/request.js';
import type { Slice } from '../routing/slice.js';
import { pathPrefixOf } from '../variants/path-prefixes.js';
import { Variants } from '../variants/variants.js';
import { AppViews, viewPath } from './app-views.js';
import { Assets } from './assets.js';
import { isFromHtmx, partOf, wantsPart } from './htmx.js';
import { PageMaker } from './page-maker.js';
import { ViewExtensions } from './view-extensions.js';
import type { Visit } from './visit.js';

const HTML_TYPE = 'text/html; charset=utf-8';

/** Renders a view as the answer to a request. */
@Injectable()
export class PageRenderer {
  constructor(
    private readonly appViews: AppViews,
    private readonly maker: PageMaker,
    private readonly variants: Variants,
    private readonly extensions: ViewExtensions,
    private readonly assets: Assets,
    private readonly scope: RequestScope,
    private readonly forgery: Forgery,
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
    const { request } = exchange;
    const render = (): Promise<string> =>
      this.scope.run(request, () => this.render(exchange, owner, name, model, isError));
    const page = await exchange.timed(() => traced('render', viewPath(owner, name), render));
    exchange.vary('HX-Request');
    // htmx 2 shows no answer that has an error's status.
    if (exchange.postedForm && isFromHtmx(request)) exchange.status = 200;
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
    const pending = owner.isBuiltIn ? views.plain : this.variants.of(exchange);
    const variant = pending instanceof Promise ? await pending : pending;
    const rendering = this.maker.begin(owner, variant, this.visitOf(exchange), model);
    const isPart = wantsPart(exchange.request);
    // A missing favicon must not use up the message, nor a part that has no place for it.
    const flash = isError || isPart ? undefined : takeFlash(exchange);
    // Escaped already, so that it is safe in {{{three braces}}} too.
    if (flash) rendering.data.flash = html`${flash}`;
    if (!this.extensions.isEmpty && !owner.isBuiltIn) {
      Object.assign(
        rendering.data,
        await this.extensions.prepare(rendering.host, exchange.request),
      );
    }
    const view = rendering.layer(rendering.lookup.require('view', name), model);
    if (isPart) exchange.vary('HX-Target');
    const markup = isPart ? partOf(view, rendering, exchange) : rendering.wrap(view, model);
    const page = rendering.state.finish(markup);
    return this.assets.addTo(typeof page === 'string' ? page : await page, rendering.state.assets);
  }

  private visitOf(exchange: Exchange): Visit {
    const { request, route, query, postedForm, keptParameters: kept } = exchange;
    return {
      slice: route?.slice,
      query,
      postedForm,
      kept,
      // A page for an unknown address may have any path, and `//host` would leave the site.
      path: (pathPrefixOf(request)?.path ?? pathOf(request)).replace(/^[/\\]+/, '/'),
      search: searchOf(request),
      origin: () => '',
      token: () => this.forgery.tokenFor(exchange),
      assetUrl: (file) => this.assets.urlOf(file),
    };
  }
}
