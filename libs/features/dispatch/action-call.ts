import { NotFoundException } from '@nestjs/common';
import { isObservable, lastValueFrom } from 'rxjs';
import type { Exchange } from '../http/exchange.js';
import { MediatedController } from '../mediated.controller.js';
import type { Route } from '../routing/slice.js';

export const NOTHING_HERE = 'There is nothing at this address.';

interface SliceController {
  action?: (...args: unknown[]) => unknown;
}

/** One request's way to its controller's `action`. */
export class ActionCall {
  constructor(
    readonly route: Route,
    readonly exchange: Exchange,
    private readonly controller: SliceController,
    private readonly args: readonly unknown[],
  ) {}

  /** Whether `action` is known to return just what the mediator gave. */
  get isMediated(): boolean {
    return this.controller.action === MediatedController.prototype.action;
  }

  async action(message?: object): Promise<unknown> {
    const [first, ...rest] = this.args;
    const outcome = await this.controller.action?.(message ?? first, ...rest);
    return isObservable(outcome) ? lastValueFrom(outcome) : outcome;
  }

  /** A query that finds nothing is a 404. */
  async query(message: object): Promise<object | string | number | boolean> {
    this.exchange.query = message;
    const outcome = await this.action(message);
    if (outcome == null) throw new NotFoundException(NOTHING_HERE);
    return outcome;
  }
}
