import { type DynamicModule, type FactoryProvider, Module } from '@nestjs/common';
import { BusesModule, MediatorModule } from '../mediator/index.js';
import { type Db, DbFactory, getDbToken, missingDb, Units } from '../typeorm/index.js';
import { Courier } from './delivery/courier.js';
import { EventDelivery } from './delivery/event-delivery.js';
import { Events } from './events.js';
import {
  EVENTS_OVERRIDES,
  EVENTS_SETTINGS,
  type EventsAsyncOptions,
  type EventsOptions,
  settingsOf,
} from './options.js';
import { Outbox } from './outbox.js';
import { Reactor } from './reactor.js';
import { Ledger } from './storage/ledger.js';
import { OutboxTable } from './storage/outbox-table.js';
import { Subscriptions } from './subscriptions.js';

/** Provides `Events` and `Outbox` to the whole app, and calls its event handlers. */
@Module({})
export class EventsModule {
  /**
   * Import it beside `DbModule.forRoot()`.
   * @example
   * EventsModule.forRoot({ redis: process.env.REDIS_URL })
   */
  static forRoot({ dataSource, ...options }: EventsOptions = {}): DynamicModule {
    return this.forRootAsync({ dataSource, useFactory: () => options });
  }

  /** For options that come from a provider. */
  static forRootAsync(options: EventsAsyncOptions): DynamicModule {
    const { imports = [], inject = [], useFactory, dataSource } = options;
    const settings: FactoryProvider = {
      provide: EVENTS_SETTINGS,
      inject: [EVENTS_OVERRIDES, ...inject],
      useFactory: async (overrides: EventsOptions, ...dependencies: never[]) =>
        settingsOf({ ...(await useFactory(...dependencies)), ...overrides }),
    };
    return {
      module: EventsModule,
      global: true,
      imports: [MediatorModule, BusesModule, ...imports],
      providers: [
        { provide: EVENTS_OVERRIDES, useValue: {} },
        settings,
        ...tableOf(dataSource),
        Subscriptions,
        Ledger,
        Courier,
        EventDelivery,
        Reactor,
        Events,
        Outbox,
      ],
      exports: [Events, Outbox, EventDelivery, EVENTS_SETTINGS],
    };
  }
}

function tableOf(dataSource?: string): FactoryProvider[] {
  const inject = [DbFactory, getDbToken(dataSource)].map((token) => ({ token, optional: true }));
  const useFactory = (factory?: DbFactory, db?: Db): OutboxTable => {
    if (factory && db) return new OutboxTable(factory.storeOf(db));
    throw missingDb('EventsModule', dataSource);
  };
  return [
    { provide: OutboxTable, inject, useFactory },
    // By way of the table, so that a missing `DbModule` gets the error above.
    { provide: Units, inject: [OutboxTable], useFactory: ({ store }: OutboxTable) => store.units },
  ];
}
