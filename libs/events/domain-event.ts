import { type AbstractClass, type Class, lineageOf } from '../common/index.js';

/** The fields of a stored event. */
export type EventData = Record<string, unknown>;

/** How events that were stored by an earlier release are read. */
export interface DomainEventOptions {
  /**
   * Raise it when the fields change in a way that stored events do not fit.
   * @default 1
   */
  version?: number;
  /** For each earlier version, what turns its fields into those of the next. */
  upgrades?: Record<number, (data: EventData) => EventData>;
  /** Names under which it may still be stored. */
  formerly?: readonly string[];
}

const declarations = new WeakMap<object, DomainEventOptions & { name: string }>();
const descendants = new WeakMap<object, Class[]>();

/**
 * Gives an event the name under which it is stored, so that its class can be renamed.
 * @example
 * \@DomainEvent('orders.placed', {
 *   version: 2,
 *   upgrades: { 1: (data) => ({ ...data, currency: 'EUR' }) },
 * })
 * export class OrderPlaced {
 *   constructor(readonly orderId: number, readonly currency: string) {}
 * }
 */
export function DomainEvent(name: string, options: DomainEventOptions = {}): (type: Class) => void {
  return (type) => {
    declarations.set(type, { ...options, name });
    for (const base of lineageOf(type).slice(1)) {
      descendants.set(base, [...(descendants.get(base) ?? []), type]);
    }
  };
}

export function declarationOf(type: AbstractClass): DomainEventOptions & { name: string } {
  return declarations.get(type) ?? { name: type.name };
}

/** The class, and those of its subclasses that another process can find by their stored names. */
export function familyOf(type: AbstractClass): AbstractClass[] {
  return [type, ...(descendants.get(type) ?? [])];
}
