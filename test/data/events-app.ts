import { Logger, type Type } from '@nestjs/common';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import {
  EventDelivery,
  Events,
  EventsModule,
  type EventsOptions,
  Outbox,
  OUTBOX_TABLE,
} from '../../libs/events/index.js';
import { type AppOptions, make, TestApp } from './app.js';

/** What the handlers of these tests write. */
@Entity('notes')
export class Note {
  @PrimaryGeneratedColumn() id: number;
  @Column({ length: 100 }) text: string;
}

export const note = (text: string) => make(Note, { text });

export class EventsApp extends TestApp {
  events: Events;
  outbox: Outbox;
  delivery: EventDelivery;

  async open(handlers: Type[], options: EventsOptions = {}, app: Partial<AppOptions> = {}) {
    await this.start({
      ...app,
      entities: [Note, ...(app.entities ?? [])],
      providers: [...handlers, ...(app.providers ?? [])],
      imports: [EventsModule.forRoot({ pollInterval: 20, ...options }), ...(app.imports ?? [])],
    });
    Logger.overrideLogger(false);
    this.events = this.module.get(Events);
    this.outbox = this.module.get(Outbox);
    this.delivery = this.module.get(EventDelivery);
    return this;
  }

  raise(...events: object[]) {
    return this.command(() => events.forEach((event) => this.events.raise(event)));
  }

  async notes() {
    const notes = await this.dataSource.manager.find(Note);
    return notes.map(({ text }) => text).sort();
  }

  rows(): Promise<Record<string, any>[]> {
    return this.dataSource.query(`SELECT * FROM ${OUTBOX_TABLE} ORDER BY id`);
  }

  /** Writes a row as another process, or an earlier release, would have. */
  async store(fields: Record<string, unknown>) {
    const now = Date.now();
    const defaults = { version: 1, payload: '{}', state: 'pending', attempts: 0 };
    const row = {
      event_id: crypto.randomUUID(),
      raised_at: now,
      due_at: now,
      ...defaults,
      ...fields,
    };
    const insert = this.dataSource.createQueryBuilder().insert();
    await insert.into(OUTBOX_TABLE, Object.keys(row)).values(row).execute();
  }

  async reset() {
    await this.delivery.pause();
    await this.delivery.clear();
    await this.dataSource.query('DELETE FROM notes');
    this.delivery.resume();
  }
}

/** An app for the tests of one file or group, each of which starts with no notes and no events. */
export function useEventsApp(...args: Parameters<EventsApp['open']>) {
  const app = new EventsApp();
  beforeAll(() => app.open(...args));
  beforeEach(() => app.reset());
  afterAll(() => app.stop());
  return app;
}
