import { Injectable, StreamableFile } from '@nestjs/common';
import type { AbstractHttpAdapter } from '@nestjs/core';
import { memoized } from '../../common/index.js';
import { html, mediaTypeOf, type ViewFile } from '../../views/index.js';
import { Exchange } from '../http/exchange.js';
import { type HttpRequest, pathOf } from '../http/request.js';
import { RouteTable } from '../routing/route-table.js';
import { AppViews } from './app-views.js';

/** Serves the scripts, stylesheets and images beside views, under addresses that change with them. */
@Injectable()
export class Assets {
  private base?: string;
  private readonly ownTag = memoized((file: ViewFile) => tagOf(file, this.urlOf(file)));

  constructor(
    private readonly table: RouteTable,
    private readonly appViews: AppViews,
  ) {}

  /** Not through a controller: a global guard would keep the sign-in page's own style from it. */
  attachTo(adapter: AbstractHttpAdapter): void {
    const base = (this.base = this.findBase());
    const rest = adapter.getType() === 'fastify' ? '*' : '*path';
    adapter.get(`${base}/${rest}`, async (request: HttpRequest, response: object) => {
      const exchange = Exchange.of(adapter, response, request);
      await this.appViews.views.store.refresh();
      this.serve(exchange, pathOf(request).slice(base.length + 1));
      return response;
    });
  }

  /** The page with a tag for each asset at the end of its head. */
  addTo(page: string, assets: readonly ViewFile[], urlOf?: (file: ViewFile) => string): string {
    if (assets.length === 0) return page;
    const tags = assets.map((asset) => (urlOf ? tagOf(asset, urlOf(asset)) : this.ownTag(asset)));
    const end = page.search(/<\/head>/i);
    return end < 0 ? page + tags.join('') : page.slice(0, end) + tags.join('') + page.slice(end);
  }

  urlOf({ hash, path }: ViewFile): string {
    return `${this.base ?? this.findBase()}/${hash}/${encodeURIComponent(path).replaceAll('%2F', '/').replace('%40', '@')}`;
  }

  private findBase(): string {
    return this.table.fullPaths('/_assets')[0];
  }

  private serve(exchange: Exchange, address: string): void {
    const [hash, ...segments] = address.split('/');
    const path = decodeURIComponent(segments.join('/'));
    const type = mediaTypeOf(path);
    const file = type ? this.appViews.views.store.files.get(path) : undefined;
    if (!file) {
      exchange.status = 404;
      return exchange.send('Not Found', 'text/plain; charset=utf-8');
    }
    // Another hash comes from a page of another release, or from a script's relative import.
    const isCurrent = hash === file.hash;
    exchange.setHeader(
      'Cache-Control',
      isCurrent ? 'public, max-age=31536000, immutable' : 'no-cache',
    );
    exchange.setHeader('X-Content-Type-Options', 'nosniff');
    // An SVG file can hold a script, and may come from a source that a tenant edits.
    if (type === 'image/svg+xml') exchange.setHeader('Content-Security-Policy', 'sandbox');
    exchange.send(type!.startsWith('text/') ? file.text : new StreamableFile(file.bytes), type);
  }
}

function tagOf({ path }: ViewFile, url: string): string {
  const tag = path.endsWith('.css')
    ? html`<link rel="stylesheet" href="${url}">`
    : html`<script type="module" src="${url}"></script>`;
  return tag.toHTML();
}
