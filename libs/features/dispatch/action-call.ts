import { NotFoundException } from '@nestjs/common';
import { isObservable, lastValueFrom } from 'rxjs';
import { andThen, promiseOf } from '../../mediator/index.js';
import type { Exchange } from '../http/exchange.js';
import { NOTHING_HERE } from '../http/refusals.js';
import { MediatedController } from '../mediated.controller.js';
import type { Route } from '../routing/slice.js';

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

  action(message?: object): Promise<unknown> {
    return this.start(message).then(settled);
  }

  /** A query that finds nothing is a 404. */
  query(message: object): Promise<unknown> {
    this.exchange.query = message;
    return this.start(message).then((outcome) => andThen(settled(outcome), found));
  }

  private start(message?: object): Promise<unknown> {
    return promiseOf(() =>
      this.controller.action?.(message ?? this.args[0], ...this.args.slice(1)),
    );
  }
}

function settled(outcome: unknown): unknown {
  return isObservable(outcome) ? lastValueFrom(outcome) : outcome;
}

function found(outcome: unknown): unknown {
  if (outcome == null) throw new NotFoundException(NOTHING_HERE);
  return outcome;
}
