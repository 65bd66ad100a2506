import type { INestApplicationContext } from '@nestjs/common';
import type { TestingModuleBuilder } from '@nestjs/testing';
import { EventDelivery, EVENTS_OVERRIDES, type EventsOptions } from '../events/index.js';
import { instancesOf } from './providers.js';

/** In this process and with no Redis. No retry is left waiting, to surprise a later test. */
const IN_TESTS: EventsOptions = { redis: undefined, worker: true, attempts: 1, retryDelay: 0 };

/** The delivery of after-commit events. In an app with no `EventsModule` it has nothing to do. */
export class EventControl {
  private deliveries: EventDelivery[] = [];
  private holds = 0;

  constructor(builder: TestingModuleBuilder) {
    builder.overrideProvider(EVENTS_OVERRIDES).useValue(IN_TESTS);
  }

  attachTo(app: INestApplicationContext): void {
    this.deliveries = instancesOf(app, EventDelivery);
  }

  async settle(): Promise<void> {
    if (this.holds > 0 && this.deliveries.length > 0) {
      throw new Error(
        'Events are held back during statements() and reset(). Wait for them afterwards.',
      );
    }
    for (const delivery of this.deliveries) await delivery.settle();
  }

  /** Lets the running handlers end, and keeps delivery off the database while `work` runs. */
  async holding<T>(work: () => Promise<T>): Promise<T> {
    this.holds++;
    try {
      for (const delivery of this.deliveries) await delivery.pause();
      return await work();
    } finally {
      if (--this.holds === 0) for (const delivery of this.deliveries) delivery.resume();
    }
  }

  async clear(): Promise<void> {
    for (const delivery of this.deliveries) await delivery.clear();
  }

  /** So that work that was under way does not start the delivery of a closed app again. */
  detach(): void {
    this.deliveries = [];
  }
}
