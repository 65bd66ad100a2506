import { HttpException, Inject, Injectable, Logger } from '@nestjs/common';
import { inspect } from 'node:util';
import { fieldErrorsOf, RequestScope } from '../../mediator/index.js';
import { type Unit, Units } from '../../typeorm/index.js';
import type { DeliveryContext } from '../decorators.js';
import { EVENTS_SETTINGS, type EventsSettings } from '../options.js';
import { Ledger } from '../storage/ledger.js';
import { type Letter, OutboxTable, routeOf } from '../storage/outbox-table.js';
import { readPayload } from '../storage/payload.js';
import { type Route, type Subscription, Subscriptions } from '../subscriptions.js';

const MAX_RETRY_DELAY = 3_600_000;

class AlreadyHandled extends Error {}
class Closing extends Error {}

/** Makes one attempt to deliver a letter, whichever way that came. */
@Injectable()
export class Courier {
  /** The first error of a handler since this was last cleared. */
  failure?: { error: unknown };
  private readonly logger = new Logger('Events');
  private readonly running = new Set<AbortController>();
  private suspects: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  constructor(
    private readonly units: Units,
    private readonly scope: RequestScope,
    private readonly table: OutboxTable,
    private readonly ledger: Ledger,
    private readonly subscriptions: Subscriptions,
    @Inject(EVENTS_SETTINGS) private readonly settings: EventsSettings,
  ) {}

  /** Rejects only if the outbox fails. */
  deliver(letter: Letter): Promise<void> {
    if (letter.state !== 'running') return this.tryOnce(letter);
    // Its process died. Such letters take turns, so that one that kills cannot drag the rest along.
    const done = this.suspects.then(() => this.tryOnce(letter));
    this.suspects = done.catch(() => undefined);
    return done;
  }

  /** Undoes the attempts under way, and makes no more. */
  close(): void {
    this.isClosed = true;
    for (const attempt of this.running) attempt.abort(new Closing('The app is closing.'));
  }

  private async tryOnce(letter: Letter): Promise<void> {
    const { ledger, settings } = this;
    const route = this.subscriptions.routes.get(routeOf(letter));
    if (this.isClosed) return;
    if (!route) return this.logger.warn(`${titleOf(letter)} is left to a worker that knows it.`);
    const { attempts = settings.attempts } = route.subscription;
    if (letter.state === 'running' && letter.attempts >= attempts) {
      return this.giveUp(letter, new Error('Its process ended during the last attempt.'));
    }
    const event = read(letter, route);
    if ('error' in event) return this.giveUp(letter, event.error);
    if (!(await ledger.claim(letter))) return;
    try {
      await this.attempt(letter, route.subscription, event.value);
    } catch (error) {
      if (error instanceof AlreadyHandled) return;
      if (error instanceof Closing) return ledger.release(letter);
      const delay = letter.attempts + 1 < attempts ? this.delayAfter(letter) : undefined;
      this.report(letter, error, delay);
      await ledger.fail(letter, describe(error), delay);
    }
  }

  private async attempt(letter: Letter, subscription: Subscription, event: object): Promise<void> {
    const { units, ledger, settings } = this;
    const { handler, timeout = settings.timeout } = subscription;
    if (this.isClosed) throw new Closing();
    const controller = new AbortController();
    const { signal } = controller;
    const context: DeliveryContext = {
      id: letter.eventId,
      raisedAt: new Date(letter.raisedAt),
      attempt: letter.attempts + 1,
      signal,
    };
    let unit!: Unit;
    const work = async (): Promise<void> => {
      unit = units.scopes.current!.unit!;
      unit.isLazy = true;
      await (await handler.resolve()).handle(event, context);
      // With the handler's writes, so that they are committed once however often it runs.
      if (!(await ledger.complete(letter))) throw new AlreadyHandled();
    };
    const aborted = new Promise((_, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason as Error));
    });
    // If it fails, the worst is that the handler runs twice.
    const renew = (): void => void ledger.renew(letter).catch(() => undefined);
    const renewal = setInterval(renew, settings.lease / 3);
    const late = (): void => controller.abort(new Error(`It took more than ${timeout} ms.`));
    const timer = setTimeout(late, timeout);
    this.running.add(controller);
    try {
      // The letter's row must be seen as it is now, not as it was when the handler began.
      const level = this.table.store.dataSource.options.isolationLevel
        ? 'READ COMMITTED'
        : 'locking';
      await Promise.race([aborted, this.scope.run({}, () => units.run(work, undefined, level))]);
    } finally {
      clearInterval(renewal);
      clearTimeout(timer);
      this.running.delete(controller);
      if (signal.aborted) await unit.abort(signal.reason as Error);
    }
  }

  private async giveUp(letter: Letter, error: Error): Promise<void> {
    if (await this.ledger.giveUp(letter, error.message)) this.report(letter, error);
  }

  /** Spread a little, so that letters that failed together do not come back together. */
  private delayAfter({ attempts }: Letter): number {
    const { retryDelay } = this.settings;
    const longest = Math.max(retryDelay, MAX_RETRY_DELAY);
    const delay = Math.min(retryDelay * 2 ** Math.min(attempts, 32), longest);
    return Math.round(delay * (1 + Math.random() / 5));
  }

  private report(letter: Letter, error: unknown, delay?: number): void {
    this.failure ??= { error };
    const what = `${titleOf(letter)} failed`;
    if (delay === undefined)
      this.logger.error(`${what}, and is dead letter ${letter.id}: ${describe(error)}`);
    else this.logger.warn(`${what}, and is tried again in ${delay} ms: ${describe(error)}`);
  }
}

function titleOf({ event, eventId, handler }: Letter): string {
  return `${event} ${eventId} for ${handler}`;
}

function read(letter: Letter, { form }: Route): { value: object } | { error: Error } {
  try {
    return { value: form.read(readPayload(letter.payload), letter.version) };
  } catch (cause) {
    return { error: new Error(`Its payload could not be read: ${describe(cause)}`, { cause }) };
  }
}

/** Not all of an error's fields, which may hold a statement's parameters or a password. */
function describe(error: unknown): string {
  const { stack, message } = (error ?? {}) as Partial<Error>;
  if (typeof stack !== 'string') return typeof error === 'string' ? error : inspect(error);
  const fields = error instanceof HttpException && fieldErrorsOf(error);
  const text = stack.includes(String(message)) ? stack : `${message}\n${stack}`;
  return fields ? `${JSON.stringify(fields)}\n${text}` : text;
}
