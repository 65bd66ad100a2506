import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { SetupError, traced } from '../../common/index.js';
import { RequestScope } from '../../mediator/index.js';
import type { Lookup, ViewFile, ViewOwner } from '../../views/index.js';
import { Settings } from '../settings.js';
import { Variants } from '../variants/variants.js';
import { AppViews, viewPath } from './app-views.js';
import { Assets } from './assets.js';
import { PageMaker } from './page-maker.js';
import { ViewExtensions } from './view-extensions.js';
import type { Visit } from './visit.js';

/** How to render a view when there is no request to tell. */
export interface RenderOptions {
  /** One of the option `locales`. By default, the option `locale`. */
  locale?: string;
  /** Values by expander, such as `{ tenant: 'acme' }`. */
  variant?: Readonly<Record<string, string | undefined>>;
  /** Overrules the view's own choice. `false` is none. */
  layout?: string | false;
  /** What templates read with `@`. `@LayoutData()` classes do not run, as they take a request. */
  data?: object;
  /** In place of the option `baseUrl`. */
  baseUrl?: string;
}

/** For a text that is not a page. */
export interface Medium {
  /** The name of the layout for a view that picks none. */
  readonly layout: string;
  assetUrl(file: ViewFile): string;
}

export interface RenderedView {
  readonly html: string;
  /** As markup. */
  readonly title?: string;
  /** In a page, their tags are in `html` already. */
  readonly assets: readonly ViewFile[];
}

interface Located {
  readonly owner: ViewOwner;
  readonly name: string;
  readonly place?: Pick<Visit, 'slice' | 'query' | 'path' | 'search'>;
}

/** Renders a view with no request. */
@Injectable()
export class StringRenderer {
  private readonly owners = new LRUCache<string, ViewOwner>({ max: 1000 });

  constructor(
    private readonly appViews: AppViews,
    private readonly maker: PageMaker,
    private readonly variants: Variants,
    private readonly extensions: ViewExtensions,
    private readonly assets: Assets,
    private readonly scope: RequestScope,
    private readonly settings: Settings,
  ) {}

  async has(view: string, options: RenderOptions): Promise<boolean> {
    const { owner, name } = this.locate(view);
    return (await this.lookupOf(owner, options)).find(name) !== undefined;
  }

  render(
    view: string | Located,
    model: unknown,
    options: RenderOptions,
    medium?: Medium,
  ): Promise<RenderedView> {
    const { owner, name, place } = typeof view === 'string' ? this.locate(view) : view;
    const visit: Visit = {
      ...{ path: '/', search: '', kept: [], ...place },
      origin: () => this.originOf(options),
      token: () => undefined,
      assetUrl: (file) => medium?.assetUrl(file) ?? visit.origin() + this.assets.urlOf(file),
    };
    const render = async (): Promise<RenderedView> => {
      const { variant } = await this.lookupOf(owner, options);
      const rendering = this.maker.begin(owner, variant, visit, model);
      const { data, lookup, state } = rendering;
      Object.assign(data, await this.extensions.prepare(rendering.host), options.data);
      const body = rendering.layer(lookup.require('view', name), model);
      const { layout } = options;
      if (layout !== undefined) rendering.layout = layout ? lookup.require('layout', layout) : null;
      const markup = await state.finish(rendering.wrap(body, model, medium?.layout));
      const html = medium ? markup : this.assets.addTo(markup, state.assets, visit.assetUrl);
      return { html, title: data.title?.toString(), assets: state.assets };
    };
    return traced('render', viewPath(owner, name), () => this.scope.ensure(render));
  }

  private async lookupOf(owner: ViewOwner, { variant, locale }: RenderOptions): Promise<Lookup> {
    const { views } = this.appViews;
    await views.store.refresh();
    return views.lookupOf(owner, this.variants.from(variant, locale));
  }

  private locate(view: string): Located {
    const end = view.lastIndexOf('/');
    const folder = view.slice(0, Math.max(0, end)).replace(/^~?\/?/, '');
    if (!this.owners.has(folder)) this.owners.set(folder, { folder });
    return { owner: this.owners.get(folder)!, name: view.slice(end + 1) };
  }

  private originOf({ baseUrl = this.settings.baseUrl }: RenderOptions): string {
    if (baseUrl) return baseUrl.replace(/\/$/, '');
    throw new SetupError(
      "With no request, an address needs the site's own. Give forRoot the option baseUrl, such as 'https://example.com'.",
    );
  }
}
