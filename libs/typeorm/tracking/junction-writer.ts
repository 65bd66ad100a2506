import { failureOf, recordFailure } from '../failures/failure.js';
import { keyOf } from '../query/related-rows.js';
import { Statement } from '../query/select.js';
import type { Link } from '../schema/link.js';
import { UNFIT } from '../schema/parsers.js';
import type { Session } from '../transactions/session.js';
import { type Entry, keyIn, UNSAVED } from './entry.js';

/** Stays below every database's limits on parameters and on the depth of an expression. */
const ROWS_PER_STATEMENT = 250;

/** Whether a many-to-many collection holds other rows than it did. */
export function hasRelinked(entry: Entry, link: Link): boolean {
  const items = link.kind === 'junction' ? link.itemsOf(entry.entity) : undefined;
  if (!items) return false;
  const [now, before] = [items, entry.related.get(link) ?? []].map((some) => byKey(link, some));
  return now.size !== before.size || [...now.keys()].some((key) => !before.has(key));
}

/** Writes the rows between the two sides of many-to-many relations, for one flush. */
export class JunctionWriter {
  /** Both sides of a relation may report the same change. */
  private readonly done = new Set<string>();

  constructor(private readonly session: Session) {}

  async write(entry: Entry, link: Link): Promise<void> {
    const items = [...link.itemsOf(entry.entity)!];
    const [now, before] = [items, entry.related.get(link) ?? []].map((some) => byKey(link, some));
    const own = link.own.map((column) => column.toParameter(entry.values[column.index]));
    const rowsOf = (verb: string, some: typeof now, others: typeof now): unknown[][] =>
      [...some]
        .filter(([key]) => !others.has(key))
        .map(([, key]) =>
          key.map((value, i) => (value === UNSAVED ? UNFIT : link.far[i].toParameter(value))),
        )
        .filter((far) => this.isFirst(verb, link, own, far))
        .map((far) => [...own, ...far]);
    const { sql, near, far } = link.junction!;
    const names = [...near, ...far];
    const { schema } = this.session.store;
    const added = rowsOf('+', now, before);
    const blame = { entity: entry.entity, link, schema };
    if (added.some((row) => row.includes(UNFIT))) {
      const error = new Error(
        `${link.table.name}.${link.property.path} holds a key that no row has.`,
      );
      throw recordFailure(error, { kind: 'missingReference', ...blame });
    }
    try {
      await this.inBatches(rowsOf('-', before, now), (rows, next) => {
        const match = (): string => `(${names.map((name) => `${name} = ${next()}`).join(' AND ')})`;
        return `DELETE FROM ${sql} WHERE ${rows.map(match).join(' OR ')}`;
      });
      await this.inBatches(added, (rows, next) => {
        const values = rows.map(() => `(${names.map(next).join(', ')})`);
        return `INSERT INTO ${sql} (${names.join(', ')}) VALUES ${values.join(', ')}`;
      });
    } catch (error) {
      const failure = failureOf(error);
      // A pair that is there already was added by someone else since it was loaded.
      const kind = failure?.kind === 'duplicate' ? 'stale' : failure?.kind;
      throw kind ? recordFailure(error as Error, { kind, ...blame }) : error;
    }
    entry.related.set(link, items);
  }

  private isFirst(verb: string, link: Link, own: unknown[], far: unknown[]): boolean {
    const pair = link.relation.isOwning ? [...own, ...far] : [...far, ...own];
    const key = `${verb}${link.junction!.sql}${keyOf(pair)}`;
    return !this.done.has(key) && !!this.done.add(key);
  }

  private async inBatches(
    rows: unknown[][],
    compile: (rows: unknown[][], next: () => string) => string,
  ): Promise<void> {
    for (let start = 0; start < rows.length; start += ROWS_PER_STATEMENT) {
      const batch = rows.slice(start, start + ROWS_PER_STATEMENT);
      const statement = new Statement(this.session.store.dialect);
      await this.session.run(
        compile(batch, () => statement.placeholder()),
        batch.flat(),
      );
    }
  }
}

function byKey(link: Link, items: readonly object[]): Map<string, unknown[]> {
  return new Map(
    items.map((item) => {
      const key = link.far.map((_, i) => (item == null ? UNSAVED : keyIn(item, link, i)));
      return [
        keyOf(key.map((value, i) => (value === UNSAVED ? '' : link.far[i].fingerprint(value)))),
        key,
      ];
    }),
  );
}
