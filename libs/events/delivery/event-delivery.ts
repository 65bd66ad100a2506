import {
  Inject,
  Injectable,
  Logger,
  type OnApplicationBootstrap,
  type OnModuleDestroy,
  type OnModuleInit,
} from '@nestjs/common';
import { MAX_TIMER, SetupError } from '../../common/index.js';
import { EVENTS_SETTINGS, type EventsSettings } from '../options.js';
import { Ledger } from '../storage/ledger.js';
import { OutboxTable } from '../storage/outbox-table.js';
import { Subscriptions } from '../subscriptions.js';
import { Courier } from './courier.js';
import { InAppTransport } from './in-app.js';
import { Poller } from './poller.js';
import type { Transport } from './transport.js';

/** The table is swept once in so many polls. */
const POLLS_PER_SWEEP = 10;

/**
 * Starts and stops delivery with the app. Tests get it with `app.get(EventDelivery)`, which throws
 * if the app has no `EventsModule`; its methods for them need in-app delivery (`EVENTS_OVERRIDES`).
 */
@Injectable()
export class EventDelivery implements OnModuleInit, OnApplicationBootstrap, OnModuleDestroy {
  private readonly logger = new Logger('Events');
  private transport?: Transport;
  private sweeper?: Poller;

  constructor(
    private readonly subscriptions: Subscriptions,
    private readonly table: OutboxTable,
    private readonly ledger: Ledger,
    private readonly courier: Courier,
    @Inject(EVENTS_SETTINGS) private readonly settings: EventsSettings,
  ) {}

  /**
   * Resolves once all events are handled, with those that their handlers raise. If an after-commit
   * handler has failed since the last call, it then rejects with the first such error. It does not
   * wait for a retry that is not yet due, nor for what listens on the `EventBus`.
   */
  async settle(): Promise<void> {
    if (!(this.transport instanceof InAppTransport)) {
      throw new SetupError('Only a started app that delivers its own events can wait for them.');
    }
    await this.transport.drain();
    const { failure } = this.courier;
    this.courier.failure = undefined;
    if (failure) throw failure.error;
  }

  /**
   * Resolves once the running handlers have ended. From then until `resume()`, nothing here touches
   * the database; commands still store their events.
   */
  async pause(): Promise<void> {
    await Promise.all([this.transport?.stop(), this.sweeper?.stop()]);
  }

  /** Call it while paused. Empties the outbox, and forgets an error that `settle()` would throw. */
  async clear(): Promise<void> {
    await this.table.ensure();
    await this.table.delete(['1 = 1']);
    this.courier.failure = undefined;
  }

  resume(): void {
    this.transport?.start();
    this.sweeper?.start(false);
  }

  wake(): void {
    this.transport?.wake();
  }

  async onModuleInit(): Promise<void> {
    const { ledger, courier, settings } = this;
    this.subscriptions.load();
    await this.table.ensure();
    if (settings.redis) this.transport = new (await loadBullTransport())(ledger, courier, settings);
    else if (settings.worker) this.transport = new InAppTransport(ledger, courier, settings);
    if (!settings.worker) return;
    const interval = Math.min(settings.pollInterval * POLLS_PER_SWEEP, MAX_TIMER);
    this.sweeper = new Poller('Cleaning the outbox', interval, async () => {
      const count = await ledger.sweep(() => this.sweeper!.isOn);
      if (count > 0) this.logger.error(`Events with no handler became dead letters: ${count}.`);
    });
  }

  onApplicationBootstrap(): void {
    this.resume();
  }

  // The first hook of a shutdown; the data source closes in the last.
  async onModuleDestroy(): Promise<void> {
    const timer = setTimeout(() => this.courier.close(), this.settings.shutdownTimeout);
    await this.pause().finally(() => clearTimeout(timer));
  }
}

async function loadBullTransport(): Promise<
  new (ledger: Ledger, courier: Courier, settings: EventsSettings) => Transport
> {
  try {
    return (await import('./bull.js')).BullTransport;
  } catch (cause) {
    if (!/MODULE_NOT_FOUND$/.test(String((cause as { code?: string }).code))) throw cause;
    throw new SetupError(
      'The option redis of EventsModule needs two more packages. Run: npm install bullmq ioredis',
      { cause },
    );
  }
}
