import { Injectable } from '@nestjs/common';
import { type AbstractClass, type Class, metadataKeyOf } from '../common/index.js';
import { markEventHandler } from '../typeorm/index.js';
import type { EntityEvent } from './entity-events.js';

/** What a handler is told besides the event. */
export interface EventContext {
  /** A UUID, the same for each handler and each attempt: an idempotency key for other systems. */
  readonly id: string;
  readonly raisedAt: Date;
}

/** What an after-commit handler is told besides the event. */
export interface DeliveryContext extends EventContext {
  /** Counts from 1. */
  readonly attempt: number;
  /** Aborted when the attempt has taken too long, or the app closes without waiting longer. */
  readonly signal: AbortSignal;
}

/** When a handler runs. */
export interface BeforeCommitOptions<Event> {
  /** The handler gets only the events that pass. It is asked inside the command's transaction. */
  when?: (event: Event) => boolean;
}

/** When a handler runs, its stored name, and how often it is tried. */
export interface AfterCommitOptions<Event> extends BeforeCommitOptions<Event> {
  /** The name under which its events wait in the outbox. By default, that of the class. */
  name?: string;
  /** Names under which events may still wait for it. */
  formerly?: readonly string[];
  /** In place of the module's. */
  attempts?: number;
  /** In place of the module's. */
  timeout?: number;
}

export interface Handler<Event = object, Context = EventContext> {
  handle: (event: Event, context: Context) => unknown;
}

export interface Declaration extends AfterCommitOptions<object> {
  readonly isAfterCommit: boolean;
  readonly source: AbstractClass | EntityEvent<object>;
}

const INJECTABLE = metadataKeyOf(true, Injectable());
const declarations = new WeakMap<object, Declaration[]>();

/**
 * Handles an event inside the transaction that raised it. An error undoes the whole command.
 * @example
 * \@BeforeCommit(OrderPlaced)
 * export class ReserveStock {
 *   async handle(event: OrderPlaced) {}
 * }
 */
export function BeforeCommit<Event extends object>(
  event: AbstractClass<Event> | EntityEvent<Event>,
  options: BeforeCommitOptions<NoInfer<Event>> = {},
): (type: Class<Handler<Event>>) => void {
  return declare({ ...(options as object), source: event, isAfterCommit: false });
}

/**
 * Handles an event once its command has committed: at least once, in a unit of work of its own,
 * whose writes are committed once.
 * @example
 * \@AfterCommit(OrderPlaced, { when: (event) => event.total > 1000 })
 * export class TellSales {
 *   async handle(event: OrderPlaced, { id }: DeliveryContext) {}
 * }
 */
export function AfterCommit<Event extends object>(
  event: AbstractClass<Event> | EntityEvent<Event>,
  options: AfterCommitOptions<NoInfer<Event>> = {},
): (type: Class<Handler<Event, DeliveryContext>>) => void {
  return declare({ ...(options as object), source: event, isAfterCommit: true });
}

function declare(declaration: Declaration): (type: Class) => void {
  return (type) => {
    declarations.set(type, [declaration, ...declarationsOf(type)]);
    markEventHandler(type);
    // An `@Injectable()` beside it may have set a scope.
    if (!Reflect.hasOwnMetadata(INJECTABLE, type)) Injectable()(type);
  };
}

export function declarationsOf(type: object): readonly Declaration[] {
  return declarations.get(type) ?? [];
}
