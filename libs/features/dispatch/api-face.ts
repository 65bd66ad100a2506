import { Injectable, Optional, StreamableFile } from '@nestjs/common';
import { andThen, promiseOf, Mediator, Transactions } from '../../mediator/index.js';
import type { Layer } from '../binding/message-binder.js';
import { Forgery } from '../http/forgery.js';
import { pathOf } from '../http/request.js';
import { Redirect, View } from '../outcomes.js';
import { LinkTargets } from '../routing/link-targets.js';
import { Binders } from '../binding/binders.js';
import type { ActionCall } from './action-call.js';
import { keyFrom } from './key-from.js';
import { RequestBinder } from './request-binder.js';

/** A slice as REST. Each method gives the value to send as JSON, or a file. */
@Injectable()
export class ApiFace {
  constructor(
    private readonly binder: RequestBinder,
    private readonly binders: Binders,
    private readonly forgery: Forgery,
    private readonly mediator: Mediator,
    private readonly targets: LinkTargets,
    @Optional() private readonly transactions?: Transactions,
  ) {}

  get(call: ActionCall): Promise<unknown> {
    const { query, command } = call.route.slice;
    const read = (message: object): Promise<unknown> =>
      call.query(message).then((outcome) => (outcome instanceof View ? outcome.model : outcome));
    return promiseOf(() =>
      query
        ? andThen(this.binder.bind(call, query), read)
        : this.binder.bind(call, command!, { pathOnly: true }),
    );
  }

  async write(call: ActionCall): Promise<unknown> {
    const { route, exchange } = call;
    const { slice, verb } = route;
    this.forgery.checkOrigin(route, exchange.request);
    const body = await this.binder.body(call);
    const result = await (verb === 'PATCH' && slice.query
      ? this.patch(call, body)
      : this.send(call, body));
    if (exchange.status !== 200 || result instanceof StreamableFile) return result;
    if (slice.name === 'create' && verb === 'POST') this.announceCreated(call, result);
    else if (result == null) exchange.status = 204;
    return result;
  }

  private async patch(call: ActionCall, body: Layer): Promise<unknown> {
    const read = (): Promise<unknown> => this.get(call);
    const write = (current: unknown): Promise<unknown> =>
      current instanceof Redirect ? Promise.resolve(current) : this.send(call, body, current);
    const { command } = call.route.slice;
    return this.transactions
      ? this.transactions.readThenWrite(command!, read, write)
      : write(await read());
  }

  private send(call: ActionCall, body: Layer, base?: unknown): Promise<unknown> {
    const type = call.route.slice.command!;
    return promiseOf(() =>
      andThen(this.binder.bind(call, type, { body, base }), (command) => {
        call.exchange.command = command;
        return call.isMediated ? call.action(command) : this.capture(call, command);
      }),
    );
  }

  private async capture(call: ActionCall, command: object): Promise<unknown> {
    const type = call.route.slice.command!;
    // An action that redirects a page drops the result, which REST still needs.
    const { outcome, result } = await this.mediator.capture(type, () => call.action(command));
    if (outcome instanceof View) return result ? result.value : outcome.model;
    return outcome === undefined || outcome instanceof Redirect ? result?.value : outcome;
  }

  private announceCreated({ route, exchange }: ActionCall, result: unknown): void {
    exchange.status = 201;
    const id = keyFrom('id', result, exchange.command!);
    if (id == null || exchange.header('Location')) return;
    const details = this.targets.beside(route.slice, 'details', 'api');
    const params = { ...exchange.request.params, id };
    const below = `${pathOf(exchange.request).replace(/\/$/, '')}/${encodeURIComponent(this.binders.codec.format(id))}`;
    exchange.setHeader('Location', details?.canBuild(params) ? details.url(params) : below);
  }
}
