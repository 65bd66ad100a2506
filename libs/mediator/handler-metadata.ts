import { CommandHandler, EventsHandler, QueryHandler } from '@nestjs/cqrs';
import { type Class, metadataKeyOf, metadataKeysOf } from '../common/index.js';
import { behaviorOptionsOf, isValidator } from './decorators.js';

export type MessageKind = 'command' | 'query';

class Sample {}

const KEYS: Record<MessageKind, unknown> = {
  command: metadataKeyOf(Sample, CommandHandler(Sample)),
  query: metadataKeyOf(Sample, QueryHandler(Sample)),
};
const EVENT_KEYS = metadataKeysOf(EventsHandler(Sample));

/** What a `@CommandHandler` or `@QueryHandler` class handles. */
export function handledBy(type: object): { kind: MessageKind; message: Class } | undefined {
  for (const kind of ['command', 'query'] as const) {
    const message = Reflect.getMetadata(KEYS[kind], type) as Class | undefined;
    if (message) return { kind, message };
  }
  return undefined;
}

/** True for a handler, a validator or a behaviour. */
export function isParticipant(type: object): boolean {
  return (
    handledBy(type) !== undefined ||
    isValidator(type) ||
    behaviorOptionsOf(type) !== undefined ||
    EVENT_KEYS.some((key) => Reflect.hasMetadata(key, type))
  );
}
