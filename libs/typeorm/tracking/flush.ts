import type { Column } from '../schema/column.js';
import { canBePosition, type Table } from '../schema/table.js';
import type { Session } from '../transactions/session.js';
import { EntitySaver } from './entity-saver.js';
import type { Changes, Entry } from './entry.js';
import { Graph } from './graph.js';
import { hasRelinked, JunctionWriter } from './junction-writer.js';
import type { Tracker } from './tracker.js';

const MAX_PASSES = 50;

/** Saves all that a tracker holds, in an order that keeps keys and unique values valid. */
export class Flush {
  private readonly saver: EntitySaver;

  constructor(
    private readonly session: Session,
    private readonly tracker: Tracker,
  ) {
    this.saver = new EntitySaver(session, tracker);
  }

  async run(): Promise<void> {
    for (let pass = 0; pass < MAX_PASSES; pass++) {
      if (!(await this.pass()) || !this.saver.mayHaveMore) return;
    }
    throw new Error(
      `Entities still had changes after being saved ${MAX_PASSES} times. ` +
        'Look for a listener or a transformer that gives a new value each time.',
    );
  }

  /** False if there was nothing to save. */
  private async pass(): Promise<boolean> {
    const { tracker, saver } = this;
    const graph = new Graph(tracker);
    const added: Entry[] = [];
    const removed = new Set<Entry>();
    const changed = new Map<Entry, Changes>();
    const relinked = new Set<Entry>();
    let hasVersions = false;
    for (const entry of tracker.entries.values()) {
      hasVersions ||= entry.state === 'stored' && entry.table.version !== undefined;
      if (entry.state === 'removed') removed.add(entry);
      if (entry.state === 'removed' || entry.state === 'gone') continue;
      if (entry.table.links.some((link) => hasRelinked(entry, link))) relinked.add(entry);
      const changes = entry.state === 'stored' ? entry.changes(tracker.isUnsaved) : undefined;
      if (!changes) added.push(entry);
      else if (changes.size > 0) changed.set(entry, changes);
    }
    const touched = [...added, ...removed, ...changed.keys(), ...relinked];
    if (touched.length === 0) return false;

    if (changed.size > 1) await this.parkPositions(changed);
    // Versions first: a stale command then fails as stale, and rivals queue on one row.
    const raised = hasVersions ? [...[...graph.ancestorsOf(touched)].reverse(), ...relinked] : [];
    for (const entry of new Set(raised)) {
      if (entry.state === 'stored' && entry.table.version) await saver.update(entry, true);
    }
    // Deleting first frees unique values, unless rows must first be moved off what is deleted.
    const mustWait =
      removed.size > 0 && (this.leavesAny(changed, removed) || this.unlinksAny(relinked, removed));
    if (!mustWait && removed.size > 0) await this.remove(removed);
    for (const entry of changed.keys()) await saver.update(entry, false);
    if (added.length > 0) await saver.insertAll(added);
    const junctions = new JunctionWriter(this.session);
    for (const entry of relinked) {
      for (const link of entry.table.links) {
        if (hasRelinked(entry, link)) await junctions.write(entry, link);
      }
    }
    if (mustWait) await this.remove(removed);
    return true;
  }

  private leavesAny(changed: Map<Entry, Changes>, removed: Set<Entry>): boolean {
    return [...changed].some(([entry, changes]) =>
      entry.table.links.some(
        (link) =>
          link.kind === 'parent' &&
          link.own.some((column) => changes.has(column)) &&
          removed.has(this.tracker.parentOf(entry, link)!),
      ),
    );
  }

  private unlinksAny(relinked: Set<Entry>, removed: Set<Entry>): boolean {
    return [...relinked].some(({ related }) =>
      [...related].some(
        ([link, items]) =>
          link.junction && items.some((item) => removed.has(this.tracker.entries.get(item)!)),
      ),
    );
  }

  /** Rows go before the rows that they refer to. */
  private async remove(removed: Set<Entry>): Promise<void> {
    const referrers = new Map<Entry | undefined, Entry[]>();
    for (const entry of removed) {
      for (const link of entry.table.links.filter(({ kind }) => kind === 'parent')) {
        const parent = this.tracker.parentOf(entry, link);
        if (!referrers.get(parent)?.push(entry)) referrers.set(parent, [entry]);
      }
    }
    const visit = async (entry: Entry): Promise<void> => {
      if (!removed.delete(entry)) return;
      for (const referrer of referrers.get(entry) ?? []) await visit(referrer);
      await this.saver.remove(entry);
    };
    for (const entry of removed) await visit(entry);
  }

  /** Databases check a unique position row by row, so rows that swap places step aside first. */
  private async parkPositions(changed: Map<Entry, Changes>): Promise<void> {
    for (const [entry, changes] of changed) {
      for (const column of changes.keys()) {
        const before = entry.values[column.index];
        if (typeof before !== 'number' || !isUniquePosition(entry.table, column)) continue;
        const aside = column.metadata.unsigned ? 2 ** 31 - 1 - before : -1 - before;
        await this.saver.park(entry, new Map([[column, aside]]));
      }
    }
  }
}

/** A whole number that is unique among the children of one parent. */
function isUniquePosition({ metadata }: Table, column: Column): boolean {
  const uniques = [...metadata.uniques, ...metadata.indices.filter(({ isUnique }) => isUnique)];
  return (
    canBePosition(column) &&
    uniques.some(
      ({ columns }) =>
        columns.includes(column.metadata) &&
        columns.some(({ referencedColumn }) => referencedColumn),
    )
  );
}
