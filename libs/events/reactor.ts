import { Inject, Injectable, Logger } from '@nestjs/common';
import { EventBus } from '@nestjs/cqrs';
import { randomUUID } from 'node:crypto';
import { describeClass, SetupError } from '../common/index.js';
import { RequestScope } from '../mediator/index.js';
import { RowChange, type Unit, Units } from '../typeorm/index.js';
import type { EventContext } from './decorators.js';
import { EventDelivery } from './delivery/event-delivery.js';
import { EVENTS_SETTINGS, type EventsSettings } from './options.js';
import { type NewLetter, OutboxTable } from './storage/outbox-table.js';
import { type Subscription, Subscriptions } from './subscriptions.js';

/** One event for one handler. */
interface Call {
  readonly subscription: Subscription;
  readonly raised: object;
  readonly event: object;
  readonly context: EventContext;
}

/** Deals with what a unit of work has raised, just before its commit. */
@Injectable()
export class Reactor {
  private readonly logger = new Logger('Events');
  /** For each unit, the calls of each round so far. */
  private readonly chains = new WeakMap<Unit, (readonly Call[])[]>();

  constructor(
    units: Units,
    private readonly subscriptions: Subscriptions,
    private readonly table: OutboxTable,
    private readonly delivery: EventDelivery,
    private readonly bus: EventBus,
    private readonly scope: RequestScope,
    @Inject(EVENTS_SETTINGS) private readonly settings: EventsSettings,
  ) {
    if (units.reactor) {
      throw new SetupError('EventsModule is imported twice. Keep the one in the root module.');
    }
    units.reactor = (raised, unit) => this.react(raised, unit);
  }

  private async react(all: readonly object[], unit: Unit): Promise<void> {
    const calls = all.flatMap((raised) => this.callsOf(raised));
    // Before any handler can change an event.
    const letters = calls.filter(({ subscription }) => subscription.isAfterCommit).map(letterOf);
    if (letters.length > 0) {
      await this.table.insert(letters);
      unit.afterCommit(() => this.delivery.wake());
    }
    for (const raised of all) {
      if (!(raised instanceof RowChange)) unit.afterCommit(() => this.publish(raised));
    }
    const now = calls.filter(({ subscription }) => !subscription.isAfterCommit);
    if (now.length === 0) return;
    this.deepen(unit, now);
    await this.scope.ensure(async () => {
      for (const { subscription, event, context } of now) {
        const { handler } = subscription;
        await (handler.instance ?? (await handler.resolve())).handle(event, context);
      }
    });
  }

  private callsOf(raised: object): Call[] {
    // One change to a row can be several events.
    const contexts = new Map<string, EventContext>();
    return this.subscriptions.of(raised).flatMap((subscription) => {
      const { topic } = subscription;
      const event = topic.eventOf(raised);
      if (!event || !passes(subscription, event)) return [];
      const key = event === raised ? '' : topic.title;
      if (!contexts.has(key)) contexts.set(key, { id: randomUUID(), raisedAt: new Date() });
      return { subscription, raised, event, context: contexts.get(key)! };
    });
  }

  private deepen(unit: Unit, calls: readonly Call[]): void {
    const chain = [...(this.chains.get(unit) ?? []), calls];
    this.chains.set(unit, chain);
    const { maxDepth } = this.settings;
    if (chain.length <= maxDepth) return;
    const steps = chain.map((round) => [...new Set(round.map(titleOf))].join(', '));
    throw new SetupError(
      `Before-commit handlers still raised events at a depth of ${maxDepth}: ${steps.join(' -> ')}. ` +
        'End the chain with a "when" condition, or raise the option maxDepth.',
    );
  }

  private publish(event: object): void {
    // An app's own publisher may be asynchronous.
    const sent: unknown = this.bus.publish(event);
    if (sent) Promise.resolve(sent).catch((error: unknown) => this.logger.error(error));
  }
}

function titleOf({ subscription: { topic, handler }, raised }: Call): string {
  const event = raised instanceof RowChange ? topic.title : raised.constructor.name;
  return `${event} (${handler.type.name})`;
}

function passes({ when, handler }: Subscription, event: object): boolean {
  const verdict: unknown = when ? when(event) : true;
  if (!(verdict instanceof Promise)) return Boolean(verdict);
  verdict.catch(() => undefined);
  throw new SetupError(
    `The condition of ${describeClass(handler.type)} gave a promise. Make that check in handle().`,
  );
}

function letterOf({ subscription, raised, context }: Call): NewLetter {
  const form = subscription.topic.formOf(raised);
  return {
    eventId: context.id,
    event: form.name,
    version: form.version,
    payload: form.write(raised),
    handler: subscription.name,
    raisedAt: context.raisedAt.getTime(),
  };
}
