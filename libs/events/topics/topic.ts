import type { EventData } from '../domain-event.js';

/** How one kind of event is kept in the outbox. */
export interface StoredForm {
  readonly name: string;
  readonly formerly: readonly string[];
  readonly version: number;
  write(raised: object): string;
  read(data: EventData, version: number): object;
}

/** What a handler listens to. What is raised is an event, or the change to a row. */
export interface Topic {
  /** Names it in errors. */
  readonly title: string;
  /** Whether it may concern what has this class, or this table. */
  covers(kind: object): boolean;
  /** What a handler gets, if this concerns it. */
  eventOf(raised: object): object | undefined;
  /** All the forms in which its events are stored. */
  forms(): readonly StoredForm[];
  formOf(raised: object): StoredForm;
}
