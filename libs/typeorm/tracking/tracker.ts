import { SetupError } from '../../common/index.js';
import type { Link } from '../schema/link.js';
import type { Schema } from '../schema/schema.js';
import type { Table } from '../schema/table.js';
import { Entry, identityOf } from './entry.js';

/** The entities of one data source that a command has loaded, added or removed. */
export class Tracker {
  readonly entries = new Map<object, Entry>();
  private readonly byIdentity = new Map<string, Entry>();

  constructor(private readonly schema: Schema) {}

  readonly isUnsaved = (entity: object): boolean => this.entries.get(entity)?.state === 'new';

  find(table: Table, key: readonly unknown[]): Entry | undefined {
    return this.byIdentity.get(identityOf(table, key));
  }

  /** The tracked entity that a row's stored foreign key points at. */
  parentOf(entry: Entry, { own, far, target }: Link): Entry | undefined {
    const key = target.keys.map((column) => entry.values[own[far.indexOf(column)]?.index]);
    return key.every((value) => value != null) ? this.find(target, key) : undefined;
  }

  /** Call it once the entry's key is known. */
  register(entry: Entry): void {
    this.entries.set(entry.entity, entry);
    this.byIdentity.set(entry.identity, entry);
  }

  /** `expected` is the table of a plain object that a relation holds. */
  add(entity: object, expected?: Table): Entry {
    let entry = this.entries.get(entity);
    if (entry?.state === 'removed') entry.state = 'stored';
    if (entry && entry.state !== 'gone') return entry;
    const table = this.schema.find(entity.constructor) ?? expected ?? this.tableOf(entity);
    const tree = table.metadata.treeType;
    if (tree && tree !== 'adjacency-list') {
      throw new SetupError(`${table.name} is a ${tree} tree. Save it with its TreeRepository.`);
    }
    this.entries.set(entity, (entry = new Entry(entity, table, 'new')));
    return entry;
  }

  remove(entity: object): void {
    const entry = this.entries.get(entity) ?? this.attach(entity);
    if (entry.state === 'new') entry.state = 'gone';
    if (entry.state === 'stored') entry.state = 'removed';
  }

  /** Tracks an entity that a repository loaded. */
  private attach(entity: object): Entry {
    const table = this.tableOf(entity);
    const entry = new Entry(entity, table, 'stored');
    for (const column of table.columns)
      entry.remember(column, column.metadata.getEntityValue(entity));
    const key = entry.stored(table.keys);
    if (key.some((value) => value == null)) {
      throw new SetupError(`db.remove() got a ${table.name} with no key. Pass one from db.load().`);
    }
    const known = this.find(table, key);
    if (!known) this.register(entry);
    return known ?? entry;
  }

  private tableOf(entity: object): Table {
    return this.schema.tableOf(entity.constructor);
  }
}
