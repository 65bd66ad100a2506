import { Injectable } from '@nestjs/common';
import type { Class } from '../../common/index.js';
import { shapeOf } from '../../fields/index.js';
import { ErrorMessages, RuleChecker, ValidationException } from '../../mediator/index.js';
import { Binders } from '../binding/binders.js';
import { parsePairs, toTree } from '../binding/form-tree.js';
import { type Layer, MessageBinder } from '../binding/message-binder.js';
import { readBody } from '../binding/read-body.js';
import { wireErrors, withoutList } from '../binding/wire-errors.js';
import { searchOf } from '../http/request.js';
import { bodyFieldOf, type Route } from '../routing/slice.js';
import { Settings } from '../settings.js';
import type { ActionCall } from './action-call.js';

export interface BindOptions {
  readonly body?: Layer;
  /** Makes the input a merge patch onto this. */
  readonly base?: unknown;
  /** Takes the path alone, and leaves the rest at its defaults. */
  readonly pathOnly?: boolean;
}

/** Binds a request's path, body and query string, in that order of rank. */
@Injectable()
export class RequestBinder {
  constructor(
    private readonly binders: Binders,
    private readonly messages: ErrorMessages,
    private readonly rules: RuleChecker,
    private readonly settings: Settings,
  ) {}

  body({ exchange, route }: ActionCall): Promise<Layer> {
    return readBody(exchange.request, this.settings.limits, listNameOf(route));
  }

  /** Rejects if an input is not of its type, with the other fields' errors too. */
  bind(call: ActionCall, type: Class, options: BindOptions = {}): object | Promise<never> {
    const { route, exchange } = call;
    const { limits } = this.settings;
    const naming = route.face === 'api' ? route.slice.naming : undefined;
    const { params = {} } = exchange.request;
    const path = naming
      ? Object.fromEntries(Object.entries(params).map(([name, value]) => [naming(name), value]))
      : params;
    const layers: Layer[] = [{ source: 'query', input: path }];
    if (options.body) layers.push(options.body);
    const search = options.pathOnly ? '' : searchOf(exchange.request);
    if (search) layers.push({ source: 'query', input: toTree(parsePairs(search, limits), limits) });

    const shape = shapeOf(type);
    const binder = new MessageBinder({
      codec: this.binders.codec,
      messages: this.messages,
      limits,
      naming,
    });
    const message = binder.bind(shape, layers, options.base);
    exchange.toWire = (errors) =>
      withoutList(wireErrors(errors, shape, naming, binder.postedIndexes), listNameOf(route));
    if (binder.errors.isEmpty) return message;
    return (async () => {
      if (!options.pathOnly) await this.rules.check(message, binder.errors);
      throw new ValidationException(binder.errors.toJSON());
    })();
  }
}

function listNameOf({ face, slice }: Route): string | undefined {
  const name = face === 'api' ? bodyFieldOf(slice) : undefined;
  return name && (slice.naming?.(name) ?? name);
}
