import type { AbstractClass, MemberName, PlainValue } from '../common/index.js';

type Inner<T> = T extends PlainValue | readonly unknown[]
  ? never
  : T extends object
    ? MemberName<T>
    : never;

/** A property of an entity, or of an object that is embedded in it. */
export type PropertyOf<Entity> = {
  [Key in MemberName<Entity>]: Key | `${Key}.${Inner<Entity[Key]>}`;
}[MemberName<Entity>];

type ValueAt<T, Path> = Path extends `${infer Key}.${infer Rest}`
  ? ValueAt<NonNullable<T[Key & keyof T]>, Rest>
  : T[Path & keyof T];

/** A row was inserted. */
export interface EntityInserted<Entity> {
  /** A copy with the row's columns, but not those with `select: false`, and no related rows. */
  readonly entity: Readonly<Entity>;
}

/** A row was deleted, softly or for good. */
export interface EntityDeleted<Entity> {
  /** A copy of what the row last held. */
  readonly entity: Readonly<Entity>;
}

/** Some columns of a row were changed. */
export interface EntityUpdated<Entity> {
  /** A copy of the row after the change. */
  readonly entity: Readonly<Entity>;
  /** A copy of the row before it. */
  readonly old: Readonly<Entity>;
  readonly changed: readonly PropertyOf<Entity>[];
}

/** One property of a row was changed. */
export interface PropertyChanged<
  Entity,
  Property extends PropertyOf<Entity>,
> extends EntityUpdated<Entity> {
  readonly oldValue: ValueAt<Entity, Property>;
  readonly newValue: ValueAt<Entity, Property>;
}

/** Names an entity event for `@BeforeCommit()` or `@AfterCommit()`. */
export class EntityEvent<Event> {
  /** Only tells the compiler what handlers get. */
  declare readonly event?: Event;

  /** @internal */
  constructor(
    /** @internal */ readonly kind: 'inserted' | 'updated' | 'deleted',
    /** @internal */ readonly entity: AbstractClass,
    /** @internal */ readonly property?: string,
  ) {}
}

/**
 * Its handlers get an `EntityInserted`.
 * @example
 * \@AfterCommit(entityInserted(User))
 * export class Welcome {
 *   handle({ entity }: EntityInserted<User>) {}
 * }
 */
export function entityInserted<Entity extends object>(
  entity: AbstractClass<Entity>,
): EntityEvent<EntityInserted<Entity>> {
  return new EntityEvent('inserted', entity);
}

/** Its handlers get an `EntityUpdated`. */
export function entityUpdated<Entity extends object>(
  entity: AbstractClass<Entity>,
): EntityEvent<EntityUpdated<Entity>> {
  return new EntityEvent('updated', entity);
}

/** Its handlers get an `EntityDeleted`. */
export function entityDeleted<Entity extends object>(
  entity: AbstractClass<Entity>,
): EntityEvent<EntityDeleted<Entity>> {
  return new EntityEvent('deleted', entity);
}

/**
 * Its handlers get a `PropertyChanged`.
 * @example
 * \@BeforeCommit(propertyChanged(User, 'role'), { when: (e) => e.newValue === 'administrator' })
 * export class Audit {
 *   handle({ entity, oldValue }: PropertyChanged<User, 'role'>) {}
 * }
 */
export function propertyChanged<Entity extends object, Property extends PropertyOf<Entity>>(
  entity: AbstractClass<Entity>,
  property: Property,
): EntityEvent<PropertyChanged<Entity, Property>> {
  return new EntityEvent('updated', entity, property);
}
