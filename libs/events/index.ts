// What other libs may use. Users get `public.ts`.
export * from './public.js';
// For tests: `settle()`, and `pause()`, `clear()` and `resume()` around a reset.
export { EventDelivery } from './delivery/event-delivery.js';
// The settings hold the Redis URL and the key prefix; the overrides force in-app delivery.
export { EVENTS_OVERRIDES, EVENTS_SETTINGS, type EventsSettings } from './options.js';
export { OUTBOX_TABLE } from './storage/migration.js';
