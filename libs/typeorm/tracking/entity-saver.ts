import { randomUUID } from 'node:crypto';
import { storedEntities } from '../schema/entity-models.js';
import type { Session } from '../transactions/session.js';
import { type Changes, type Entry, UNSAVED } from './entry.js';
import { type HookEvent, Hooks } from './hooks.js';
import { RowWriter } from './row-writer.js';
import type { Tracker } from './tracker.js';

/** Saves single entities, with their listeners, versions and time stamps. */
export class EntitySaver {
  private readonly rows: RowWriter;
  private readonly hooks: Hooks;
  private readonly inserting = new Set<Entry>();

  constructor(
    session: Session,
    private readonly tracker: Tracker,
  ) {
    this.rows = new RowWriter(session);
    this.hooks = new Hooks(session.store);
  }

  async insert(entry: Entry): Promise<void> {
    if (entry.state !== 'new' || this.inserting.has(entry)) return;
    this.inserting.add(entry);
    const { table, entity } = entry;
    if (this.hooks.listensTo('BeforeInsert', table)) await this.hooks.call('BeforeInsert', entry);
    const values = await this.changesOf(entry);
    const now = new Date();
    for (const column of table.columns) {
      const { metadata } = column;
      if (values.get(column) != null) continue;
      if (metadata.isVersion) values.set(column, 1);
      else if (metadata.isCreateDate || metadata.isUpdateDate) values.set(column, now);
      else if (column === table.discriminator)
        values.set(column, table.metadata.discriminatorValue);
      else if (metadata.generationStrategy === 'uuid') values.set(column, randomUUID());
      else if (metadata.isGenerated) values.delete(column);
      // A transformer may supply what the entity leaves out.
      else if (
        !values.has(column) &&
        metadata.isInsert &&
        column.property &&
        column.transform(undefined) != null
      ) {
        values.set(column, undefined);
      }
    }
    const chosen = await this.rows.insert(entry, values);
    entry.state = 'stored';
    entry.isRaised = true;
    for (const column of table.columns) {
      const isLeftOut = !values.has(column) && !chosen.has(column) && column.metadata.isNullable;
      if (isLeftOut && column.property?.get(entity) === undefined) chosen.set(column, null);
    }
    for (const link of table.links) {
      if (link.kind !== 'parent' && !entry.related.has(link) && link.itemsOf(entity))
        entry.related.set(link, []);
    }
    this.accept(entry, values, chosen);
    entry.firstVersion = 1;
    storedEntities.add(entity);
    this.tracker.register(entry);
    await this.after('AfterInsert', entry);
  }

  /** Writes what has changed. `raises` also asks for a new version if nothing has. */
  async update(entry: Entry, raises: boolean): Promise<void> {
    const { table } = entry;
    const { hooks } = this;
    let changes = await this.changesOf(entry);
    if (changes.size === 0 && !(raises && table.version && !entry.isRaised)) return;
    const listensBefore = hooks.listensTo('BeforeUpdate', table);
    const before =
      listensBefore || hooks.listensTo('AfterUpdate', table) ? hooks.storedCopy(entry) : undefined;
    if (listensBefore) {
      await hooks.call('BeforeUpdate', entry, before, changes);
      changes = await this.changesOf(entry);
    }
    const values = this.stamped(entry, changes);
    if (values.size > 0) this.accept(entry, values, await this.rows.update(entry, values));
    if (before) await this.after('AfterUpdate', entry, before, changes);
  }

  async remove(entry: Entry): Promise<void> {
    const { table } = entry;
    const action = table.deleteDate ? 'SoftRemove' : 'Remove';
    const before = this.hooks.storedCopy(entry);
    if (this.hooks.listensTo(`Before${action}`, table))
      await this.hooks.call(`Before${action}`, entry, before);
    if (table.deleteDate) {
      const values = this.stamped(
        entry,
        (await this.changesOf(entry)).set(table.deleteDate, new Date()),
      );
      this.accept(entry, values, await this.rows.update(entry, values));
    } else {
      await this.rows.delete(entry);
    }
    entry.state = 'gone';
    await this.after(`After${action}`, entry, before);
  }

  /** Moves a value out of the way, unseen by the entity, so that another row can take it. */
  async park(entry: Entry, values: Changes): Promise<void> {
    await this.rows.update(entry, values);
  }

  /** Inserts the new entities that this one refers to, so that their keys are known. */
  private async changesOf(entry: Entry): Promise<Changes> {
    const { entries, isUnsaved } = this.tracker;
    for (const link of entry.table.links) {
      const parent =
        link.kind === 'parent' && entries.get(link.property.get(entry.entity) as object);
      if (parent && parent.state === 'new') await this.insert(parent);
    }
    const changes = entry.changes(isUnsaved);
    // In a cycle of new entities, the next pass writes the reference.
    for (const [column, value] of changes) if (value === UNSAVED) changes.delete(column);
    return changes;
  }

  private stamped(entry: Entry, changes: Changes): Changes {
    const { version, columns } = entry.table;
    const values = new Map(changes);
    if (version && !entry.isRaised)
      values.set(version, Number(entry.values[version.index] ?? 0) + 1);
    entry.isRaised = true;
    const stamp = columns.find(({ metadata }) => metadata.isUpdateDate);
    return stamp && !values.has(stamp) ? values.set(stamp, new Date()) : values;
  }

  /** Brings the entity and its entry up to date with the row. */
  private accept(entry: Entry, written: Changes, chosen: Changes): void {
    const { entity, table } = entry;
    for (const [column, value] of [...written, ...chosen]) {
      const { isVersion, isCreateDate, isUpdateDate, isDeleteDate, isGenerated, referencedColumn } =
        column.metadata;
      const isOurs = isVersion || isCreateDate || isUpdateDate || isDeleteDate || isGenerated;
      if (isOurs || referencedColumn || chosen.has(column)) column.property?.set(entity, value);
      entry.remember(column, value);
    }
    for (const link of table.links) {
      const target = link.kind === 'parent' ? link.property.get(entity) : undefined;
      if (target === undefined || this.tracker.isUnsaved(target as object)) continue;
      if (!link.own.some((column) => written.has(column))) continue;
      const isCurrent = link.own.every((column, i) => {
        const value =
          typeof target === 'object' ? link.far[i].metadata.getEntityValue(target!) : target;
        return column.fingerprint(value) === column.fingerprint(entry.values[column.index]);
      });
      // If the key was set by its own property, the object beside it is now another row's.
      if (isCurrent) entry.related.set(link, target === null ? [] : [target as object]);
      else link.property.set(entity, undefined);
    }
  }

  private async after(
    event: HookEvent,
    entry: Entry,
    before?: object,
    changes?: Changes,
  ): Promise<void> {
    if (!this.hooks.listensTo(event, entry.table)) return;
    await this.hooks.call(event, entry, before, changes);
    // As in TypeORM, what a listener changes after the write is not saved.
    entry.rememberProperties();
  }
}
