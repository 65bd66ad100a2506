import { Injectable, StreamableFile } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { Timings } from '../../common/index.js';
import { promiseOf } from '../../mediator/index.js';
import { Binders } from '../binding/binders.js';
import { Exchange } from '../http/exchange.js';
import type { HttpRequest } from '../http/request.js';
import { Redirect, View } from '../outcomes.js';
import { isPlainJson } from '../replies/json.js';
import { Problem } from '../replies/problem.js';
import type { Dispatcher } from '../routing/route-methods.js';
import { RouteTable } from '../routing/route-table.js';
import { isRead } from '../routing/slice.js';
import { Settings } from '../settings.js';
import { ActionCall } from './action-call.js';
import { ApiFace } from './api-face.js';
import { PageFace } from './page-face.js';
import { Surroundings } from './surroundings.js';

/** What each route method of a slice calls. Its result goes to the app's interceptors. */
@Injectable()
export class SliceDispatcher implements Dispatcher {
  constructor(
    private readonly host: HttpAdapterHost,
    private readonly table: RouteTable,
    private readonly binders: Binders,
    private readonly page: PageFace,
    private readonly api: ApiFace,
    private readonly surroundings: Surroundings,
    private readonly settings: Settings,
  ) {}

  dispatch(
    key: string,
    controller: object,
    args: unknown[],
    request: object,
    response: object,
  ): Promise<unknown> {
    const exchange = Exchange.of(this.host.httpAdapter, response, request as HttpRequest);
    const route = (exchange.route = this.table.route(key)!);
    const call = new ActionCall(route, exchange, controller, args);
    if (this.settings.development) exchange.timings ??= new Timings();
    const work = (): Promise<unknown> =>
      this.surroundings.run(exchange, route, () => this.run(call));
    return promiseOf(() => exchange.timed(work)).then((outcome) => this.resultOf(call, outcome));
  }

  private resultOf({ exchange, route }: ActionCall, outcome: unknown): unknown {
    if (outcome instanceof View) {
      exchange.outcome = outcome;
      return outcome.model;
    }
    if (
      outcome instanceof Redirect ||
      outcome instanceof Problem ||
      outcome instanceof StreamableFile
    ) {
      // Kept aside, so that an interceptor that wraps every result does not break it.
      exchange.outcome = outcome;
    } else if (route.face === 'api' && isPlainJson(outcome, route.slice, this.binders.codec)) {
      exchange.plainJson = outcome;
    }
    return outcome;
  }

  private run(call: ActionCall): Promise<unknown> {
    const { face, verb } = call.route;
    if (face === 'page') return verb === 'GET' ? this.page.get(call) : this.page.post(call);
    return isRead(verb) ? this.api.get(call) : this.api.write(call);
  }
}
