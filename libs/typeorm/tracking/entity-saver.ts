import type { Column } from '../schema/column.js';
import { storedEntities } from '../schema/entity-models.js';
import type { Session } from '../transactions/session.js';
import { type Changes, type Entry, UNSAVED } from './entry.js';
import { type HookEvent, Hooks } from './hooks.js';
import { InsertBatch } from './insert-batch.js';
import { completeNewRow } from './new-row.js';
import { RowChange } from './row-change.js';
import { RowWriter } from './row-writer.js';
import type { Tracker } from './tracker.js';

/** Saves single entities, with their listeners, versions and time stamps. */
export class EntitySaver {
  private readonly rows: RowWriter;
  private readonly hooks: Hooks;
  private readonly inserting = new Set<Entry>();
  private metCycle = false;

  constructor(
    private readonly session: Session,
    private readonly tracker: Tracker,
  ) {
    this.rows = new RowWriter(session);
    this.hooks = new Hooks(session.store);
  }

  /** Listeners may change more, and a cycle of new entities leaves a reference to write. */
  get mayHaveMore(): boolean {
    const { subscribers } = this.session.store.dataSource;
    return this.metCycle || this.hooks.wereCalled || subscribers.length > 0;
  }

  /** Inserts in order. Neighbours that write the same columns share a statement. */
  async insertAll(entries: readonly Entry[]): Promise<void> {
    const batch = new InsertBatch(this.session, this.rows, (row, chosen) =>
      this.inserted(row.entry, row.values, chosen),
    );
    for (const entry of entries) {
      if (!this.isSelfContained(entry)) {
        // Its parent may be among those that wait.
        await batch.send();
        if (!this.isSelfContained(entry)) {
          await this.insert(entry);
          continue;
        }
      }
      const row = { entry, values: completeNewRow(entry.table, this.knownChanges(entry)) };
      if (!batch.takes(row)) await batch.send();
      batch.add(row);
    }
    await batch.send();
  }

  /** No listener waits for its insert, and it waits for no other. */
  private isSelfContained(entry: Entry): boolean {
    return (
      entry.state === 'new' &&
      !this.hooks.listensTo('BeforeInsert', entry.table) &&
      !this.hooks.listensTo('AfterInsert', entry.table) &&
      this.newParentsOf(entry).length === 0
    );
  }

  private async insert(entry: Entry): Promise<void> {
    if (entry.state !== 'new' || this.inserting.has(entry)) return;
    this.inserting.add(entry);
    if (this.hooks.listensTo('BeforeInsert', entry.table))
      await this.hooks.call('BeforeInsert', entry);
    const values = completeNewRow(entry.table, await this.changesOf(entry));
    this.inserted(entry, values, await this.rows.insert(entry, values));
    await this.after('AfterInsert', entry);
  }

  private inserted(entry: Entry, values: Changes, chosen: Changes): void {
    const { table, entity } = entry;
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
    this.report('inserted', entry);
  }

  /** Writes what has changed. `raises` also asks for a new version if nothing has. */
  async update(entry: Entry, raises: boolean): Promise<void> {
    const { table } = entry;
    const { hooks } = this;
    const hasNewParents = this.newParentsOf(entry).length > 0;
    let changes = hasNewParents ? await this.changesOf(entry) : this.knownChanges(entry);
    if (changes.size === 0 && !(raises && table.version && !entry.isRaised)) return;
    const listensBefore = hooks.listensTo('BeforeUpdate', table);
    const before =
      listensBefore || hooks.listensTo('AfterUpdate', table) ? hooks.storedCopy(entry) : undefined;
    if (listensBefore) {
      await hooks.call('BeforeUpdate', entry, before, changes);
      changes = await this.changesOf(entry);
    }
    const values = this.stamped(entry, changes);
    const old = this.isWatched(entry) && changes.size > 0 ? [...entry.values] : undefined;
    if (values.size > 0) this.accept(entry, values, await this.rows.update(entry, values));
    if (old) this.report('updated', entry, old, [...changes.keys()]);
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
    this.report('deleted', entry);
    await this.after(`After${action}`, entry, before);
  }

  /** Moves a value out of the way, unseen by the entity, so that another row can take it. */
  async park(entry: Entry, values: Changes): Promise<void> {
    await this.rows.update(entry, values);
  }

  /** Inserts the new entities that this one refers to, so that their keys are known. */
  private async changesOf(entry: Entry): Promise<Changes> {
    for (const parent of this.newParentsOf(entry)) await this.insert(parent);
    return this.knownChanges(entry);
  }

  private newParentsOf({ table, entity }: Entry): Entry[] {
    const parents: Entry[] = [];
    for (const { kind, property } of table.links) {
      const parent = kind === 'parent' && this.tracker.entries.get(property.get(entity) as object);
      if (parent && parent.state === 'new') parents.push(parent);
    }
    return parents;
  }

  private knownChanges(entry: Entry): Changes {
    const changes = entry.changes(this.tracker.isUnsaved);
    // In a cycle of new entities, the next pass writes the reference.
    for (const [column, value] of changes) {
      if (value === UNSAVED) this.metCycle = changes.delete(column);
    }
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
    const take = (value: unknown, column: Column): void => {
      const { isVersion, isCreateDate, isUpdateDate, isDeleteDate, isGenerated, referencedColumn } =
        column.metadata;
      const isOurs = isVersion || isCreateDate || isUpdateDate || isDeleteDate || isGenerated;
      if (isOurs || referencedColumn || chosen.has(column)) column.property?.set(entity, value);
      entry.remember(column, value);
    };
    written.forEach(take);
    chosen.forEach(take);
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

  private isWatched({ table }: Entry): boolean {
    return this.session.store.watched.has(table);
  }

  private report(kind: RowChange['kind'], entry: Entry, old?: unknown[], changed?: Column[]): void {
    if (!this.isWatched(entry)) return;
    this.session.unit.raised.add(new RowChange(kind, entry.table, [...entry.values], old, changed));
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
