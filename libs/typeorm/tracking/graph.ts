import { SetupError } from '../../common/index.js';
import type { Link } from '../schema/link.js';
import { type Entry, keyIn, UNSAVED } from './entry.js';
import type { Tracker } from './tracker.js';

/** Follows the tracked entities' relations: finds new entities, moved children and orphans. */
export class Graph {
  /** For each child, the entities whose collections hold it, or did. */
  private readonly holders = new Map<Entry, Entry[]>();

  constructor(private readonly tracker: Tracker) {
    const orphans: [Entry, Link, Entry][] = [];
    // The iterator also visits the entries that this adds.
    for (const entry of tracker.entries.values()) {
      if (entry.state === 'gone') continue;
      for (const link of entry.table.links) {
        const items = link.itemsOf(entry.entity);
        if (!items) continue;
        if (link.kind !== 'parent' && entry.state === 'stored' && !entry.related.has(link)) {
          throw notLoaded(link);
        }
        if (link.kind === 'child') orphans.push(...this.adopt(entry, link, items));
        else if (entry.state !== 'removed') this.addKeyless(link, items);
      }
    }
    for (const [child, link, parent] of orphans) this.abandon(child, link, parent);
    for (const entry of tracker.entries.values()) this.cascade(entry);
  }

  /** The entities that a change to these is also a change to. */
  ancestorsOf(changed: Iterable<Entry>): Set<Entry> {
    const ancestors = new Set<Entry>();
    const visit = (entry: Entry): void => {
      for (const parent of [...(this.holders.get(entry) ?? []), ...this.owners(entry)]) {
        if (ancestors.has(parent)) continue;
        ancestors.add(parent);
        visit(parent);
      }
    };
    for (const entry of changed) visit(entry);
    return ancestors;
  }

  /** Parents that are tracked, though their collection is not loaded. */
  private owners(entry: Entry): Entry[] {
    const { tracker } = this;
    return entry.table.links.flatMap((link) => {
      const down = link.kind === 'parent' ? link.inverse : undefined;
      if (!down) return [];
      const key = link.target.keys.map((column) =>
        link.own[link.far.indexOf(column)]?.property?.get(entry.entity),
      );
      const parents = [
        tracker.parentOf(entry, link),
        tracker.entries.get(link.property.get(entry.entity) as object),
        tracker.find(link.target, key),
      ];
      const isPart = down.ownsRows || !isOptional(down);
      return parents.filter((parent): parent is Entry => !!parent && (isPart || parent.isGuarded));
    });
  }

  private addKeyless(link: Link, items: readonly object[]): void {
    for (const item of items) {
      const isNew = !this.tracker.entries.has(item) && keyIn(item, link, 0) === UNSAVED;
      if (isNew) this.tracker.add(item, link.target);
    }
  }

  private adopt(parent: Entry, link: Link, items: readonly object[]): [Entry, Link, Entry][] {
    const { entries } = this.tracker;
    const before = new Set(parent.related.get(link));
    const hold = (child: Entry): Entry => {
      this.holders.set(child, [...(this.holders.get(child) ?? []), parent]);
      return child;
    };
    for (const item of new Set(items)) {
      const isKnown = before.delete(item);
      if (!isKnown && parent.state === 'removed') continue;
      hold(entries.get(item) ?? this.tracker.add(item, link.target));
      if (!isKnown) link.inverse!.property.set(item, parent.entity);
    }
    parent.related.set(link, [...items]);
    return [...before].flatMap((item) => {
      const child = entries.get(item);
      return child ? [[hold(child), link, parent]] : [];
    });
  }

  private abandon(child: Entry, link: Link, parent: Entry): void {
    const up = link.inverse!;
    const changes = child.changes(this.tracker.isUnsaved);
    const hasMoved =
      up.own.some((column) => changes.get(column) != null) ||
      (this.tracker.parentOf(child, up) ?? parent) !== parent ||
      (up.far[0].metadata.isPrimary && !this.tracker.parentOf(child, up));
    if (hasMoved || child.state !== 'stored' || link.orphanAction === 'disable') return;
    if (link.ownsRows || !isOptional(link)) {
      Object.assign(child, { state: 'removed', isOrphan: true });
    } else {
      up.property.set(child.entity, null);
    }
  }

  /** Removes the loaded children that cannot outlive a removed entity. */
  private cascade(entry: Entry): void {
    if (entry.state !== 'removed') return;
    for (const [link, items] of entry.related) {
      const isPart =
        link.ownsRows || (entry.isOrphan && link.kind === 'child' && !isOptional(link));
      // A soft delete can be undone, so it must not take rows that would be gone for good.
      if (!isPart || (entry.table.deleteDate && !link.target.deleteDate)) continue;
      for (const child of items.flatMap((item) => this.tracker.entries.get(item) ?? [])) {
        const changes =
          child.state === 'stored' ? child.changes(this.tracker.isUnsaved) : undefined;
        if (!changes || link.far.some((column) => changes.has(column))) continue;
        Object.assign(child, { state: 'removed', isOrphan: entry.isOrphan });
        this.cascade(child);
      }
    }
  }
}

function isOptional({ far }: Link): boolean {
  return far.every(({ metadata }) => metadata.isNullable);
}

function notLoaded({ table, property }: Link): SetupError {
  return new SetupError(
    `${table.name}.${property.path} was set without being loaded, so what it held is unknown. ` +
      `Add its path to the relations of db.load(), as in { relations: ['${property.path}'] }.`,
  );
}
