import { setImmediate } from 'node:timers/promises';
import type { EventsSettings } from '../options.js';
import type { Ledger } from '../storage/ledger.js';
import type { Courier } from './courier.js';
import { Poller } from './poller.js';
import type { Transport } from './transport.js';

const PAGE_SIZE = 50;

/** Delivers straight from the table. */
export class InAppTransport implements Transport {
  private readonly poller: Poller;
  private readonly active = new Map<number, Promise<void>>();
  private freed?: () => void;
  private started = 0;
  /** The outbox failed under a delivery. */
  private fault?: Error;

  constructor(
    private readonly ledger: Ledger,
    private readonly courier: Courier,
    private readonly settings: EventsSettings,
  ) {
    this.poller = new Poller('Delivering events', settings.pollInterval, (is) => this.pass(is));
  }

  start(): void {
    this.poller.start(true);
  }

  wake(): void {
    this.poller.wake();
  }

  async stop(): Promise<void> {
    await this.poller.stop();
    await Promise.all(this.active.values());
  }

  /** Resolves once nothing is due or under way. */
  async drain(): Promise<void> {
    const { poller, active } = this;
    if (!poller.isOn)
      throw new Error('Events are not being delivered: the app is paused or closed.');
    for (let before = -1; poller.isOn && (before !== this.started || active.size > 0);) {
      await Promise.all(active.values());
      // A pass that is under way may have read the table too early.
      await poller.run();
      before = active.size > 0 ? -1 : this.started;
      await poller.run();
      if (poller.failure) throw poller.failure;
    }
  }

  private async pass(isTick: boolean): Promise<void> {
    const { ledger, active, poller, settings } = this;
    const abandoned = isTick ? await ledger.due('running', PAGE_SIZE) : [];
    const pending = await ledger.due('pending', PAGE_SIZE);
    for (const letter of [...abandoned, ...pending]) {
      while (active.size >= settings.concurrency)
        await new Promise<void>((go) => (this.freed = go));
      // SQLite never makes it wait, so a backlog would keep requests out.
      await setImmediate();
      if (!poller.isOn || this.fault) break;
      if (active.has(letter.id)) continue;
      this.started++;
      const delivery = this.courier
        .deliver(letter)
        .catch((error: Error) => void (this.fault = error));
      active.set(
        letter.id,
        delivery.then(() => (active.delete(letter.id), this.freed?.())),
      );
    }
    const { fault } = this;
    this.fault = undefined;
    if (fault) throw fault;
    if (pending.length === PAGE_SIZE) poller.wake();
  }
}
