import type { QueryRunner } from 'typeorm';
import type { Table } from '../schema/table.js';
import type { Store } from '../store.js';
import type { Changes, Entry } from './entry.js';

type Action = 'Insert' | 'Update' | 'Remove' | 'SoftRemove';
export type HookEvent = `${'Before' | 'After'}${Action}`;

/** What a subscriber and an entity's metadata call each event. */
const NAMES = {
  BeforeInsert: ['beforeInsert', 'beforeInsertListeners'],
  AfterInsert: ['afterInsert', 'afterInsertListeners'],
  BeforeUpdate: ['beforeUpdate', 'beforeUpdateListeners'],
  AfterUpdate: ['afterUpdate', 'afterUpdateListeners'],
  BeforeRemove: ['beforeRemove', 'beforeRemoveListeners'],
  AfterRemove: ['afterRemove', 'afterRemoveListeners'],
  BeforeSoftRemove: ['beforeSoftRemove', 'beforeSoftRemoveListeners'],
  AfterSoftRemove: ['afterSoftRemove', 'afterSoftRemoveListeners'],
  AfterLoad: ['afterLoad', 'afterLoadListeners'],
} as const;

/** Calls TypeORM's entity listeners and subscribers. It costs nothing where there are none. */
export class Hooks {
  /** Whether a listener or a subscriber has run. */
  wereCalled = false;
  private runner?: QueryRunner;

  constructor(private readonly store: Store) {}

  listensTo(event: HookEvent | 'AfterLoad', { metadata }: Table): boolean {
    const [method, listeners] = NAMES[event];
    const { subscribers } = this.store.dataSource;
    return metadata[listeners].length > 0 || subscribers.some((subscriber) => subscriber[method]);
  }

  /** What the row holds, as subscribers expect it: an entity. */
  storedCopy(entry: Entry): object {
    const copy = entry.table.metadata.create(undefined, { fromDeserializer: true }) as object;
    for (const column of entry.table.columns) {
      column.property?.set(copy, entry.values[column.index]);
    }
    return copy;
  }

  async call(event: HookEvent, entry: Entry, before?: object, changes?: Changes): Promise<void> {
    const { entity, table } = entry;
    const { metadata } = table;
    const id = metadata.getEntityIdMap(entity);
    let details: unknown[] = event.endsWith('Insert') ? [id] : [before, id];
    if (changes) {
      const columns = [...changes.keys()].map((column) => column.metadata);
      details = [before, columns, columns.flatMap((column) => column.relationMetadata ?? [])];
    }
    await this.broadcast(event, metadata, entity, ...details);
  }

  /** Each entity is announced once, though TypeORM would walk on through its relations. */
  async loaded({ entity, table }: Entry): Promise<void> {
    const alone: unknown = Object.create(table.metadata, { relations: { value: [] } });
    await this.broadcast('Load', alone, [entity]);
  }

  private broadcast(event: string, ...args: unknown[]): Promise<void> {
    this.wereCalled = true;
    // Made inside the command, so `event.manager` is a part of its transaction.
    const { broadcaster } = (this.runner ??= this.store.dataSource.createQueryRunner());
    return Reflect.apply(broadcaster.broadcast, broadcaster, [event, ...args]) as Promise<void>;
  }
}
