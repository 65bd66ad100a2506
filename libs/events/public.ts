export {
  AfterCommit,
  type AfterCommitOptions,
  BeforeCommit,
  type BeforeCommitOptions,
  type DeliveryContext,
  type EventContext,
} from './decorators.js';
export { DomainEvent, type DomainEventOptions } from './domain-event.js';
export {
  entityDeleted,
  type EntityDeleted,
  type EntityEvent,
  entityInserted,
  type EntityInserted,
  entityUpdated,
  type EntityUpdated,
  propertyChanged,
  type PropertyChanged,
  type PropertyOf,
} from './entity-events.js';
export { Events } from './events.js';
export { EventsModule } from './events.module.js';
export type { EventsAsyncOptions, EventsOptions } from './options.js';
export { type DeadLetter, Outbox } from './outbox.js';
export { CreateOutboxTable } from './storage/migration.js';
