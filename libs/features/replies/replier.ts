import { BadRequestException, Injectable, StreamableFile } from '@nestjs/common';
import type { AbstractHttpAdapter } from '@nestjs/core';
import { describeClass, SetupError } from '../../common/index.js';
import { andThen } from '../../mediator/index.js';
import { Binders } from '../binding/binders.js';
import { Exchange } from '../http/exchange.js';
import { setFlash } from '../http/flash.js';
import { isFromScript } from '../http/request.js';
import { Redirect, View } from '../outcomes.js';
import { wantsPart } from '../pages/htmx.js';
import { PageRenderer } from '../pages/page-renderer.js';
import { LinkTargets } from '../routing/link-targets.js';
import { TEMPLATE_MARK } from '../routing/route-methods.js';
import { RouteTable } from '../routing/route-table.js';
import type { Slice } from '../routing/slice.js';
import { isPlainJson, toJsonValue } from './json.js';
import { Problem } from './problem.js';

const JSON_TYPE = 'application/json; charset=utf-8';

/** Writes the answer, once the interceptors have had their turn. */
@Injectable()
export class Replier {
  constructor(
    private readonly table: RouteTable,
    private readonly targets: LinkTargets,
    private readonly binders: Binders,
    private readonly pages: PageRenderer,
  ) {}

  /** Nest hands each `@Render` result to the adapter. Other views still go to the app's engine. */
  attachTo(adapter: AbstractHttpAdapter): void {
    const render = adapter.render.bind(adapter);
    // Fastify's reply is a thenable. A handler that ends before it does cuts a stream short.
    const reply = (response: object, key: string, result: unknown): unknown =>
      andThen(this.reply(Exchange.of(adapter, response), key, result), () => response);
    adapter.render = (response: object, template: string, result: unknown): unknown =>
      template.startsWith(TEMPLATE_MARK)
        ? reply(response, template, result)
        : render(response, template, result);
  }

  private reply(exchange: Exchange, key: string, result: unknown): Promise<void> | void {
    if (exchange.isAnswered) return;
    const route = (exchange.route ??= this.table.route(key));
    const isAnswer =
      result instanceof Redirect || result instanceof View || result instanceof StreamableFile;
    const outcome = isAnswer ? result : exchange.outcome;
    if (outcome instanceof Redirect) return this.redirect(exchange, outcome);
    if (outcome instanceof Problem) return outcome.send(exchange);
    if (outcome instanceof StreamableFile) return exchange.send(outcome);
    const model = result instanceof View ? result.model : result;
    if (route?.face === 'api') return this.json(exchange, route.slice, model);

    const owner = route?.slice ?? this.table.controllerView(key)!;
    const name = outcome instanceof View ? outcome.name : owner.view;
    if (name === undefined) {
      throw new SetupError(
        `${describeClass(owner.controller)} has view: false, but its action returned a model. Return view(name, model), a redirect or a file.`,
      );
    }
    return this.pages.send(exchange, owner, name, model);
  }

  private json(exchange: Exchange, slice: Slice, value: unknown): void {
    if (value === undefined || exchange.status === 204) return exchange.send();
    const { codec } = this.binders;
    const isPlain = value === exchange.plainJson || isPlainJson(value, slice, codec);
    const body = isPlain && !slice.naming ? value : toJsonValue(value, codec, slice.naming);
    exchange.send(JSON.stringify(body), exchange.header('Content-Type') ? undefined : JSON_TYPE);
  }

  private redirect(exchange: Exchange, { target, params, text }: Redirect): void {
    const url =
      target instanceof URL
        ? target.href
        : typeof target === 'string'
          ? localUrl(target)
          : this.targets.get(target).url(params);
    if (text) setFlash(exchange, exchange.translations?.(text) ?? text);
    const isRead = ['GET', 'HEAD'].includes(exchange.request.method);
    if (wantsPart(exchange.request)) {
      // Left to follow it, htmx would put the next page into the target.
      exchange.status = 200;
      exchange.setHeader('HX-Redirect', url);
      return exchange.send();
    }
    if (!isRead && isFromScript(exchange.request)) {
      exchange.status = 200;
      return exchange.send(JSON.stringify({ redirect: url }), JSON_TYPE);
    }
    exchange.status = isRead ? 302 : 303;
    exchange.setHeader('Location', url);
    exchange.send();
  }
}

/** Such text often comes from the client, as a `returnUrl` does. */
function localUrl(address: string): string {
  const base = 'http://local.invalid';
  const url =
    address.startsWith('/') && URL.canParse(address, base) ? new URL(address, base) : undefined;
  if (url?.origin !== base || url.pathname.startsWith('//')) {
    throw new BadRequestException('The address to go to is not a path on this site.');
  }
  return url.pathname + url.search + url.hash;
}
