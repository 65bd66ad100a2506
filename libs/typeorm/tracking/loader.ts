import { NotFoundException } from '@nestjs/common';
import { isRecord, SetupError } from '../../common/index.js';
import { valueAt } from '../../fields/index.js';
import { conflict } from '../../mediator/index.js';
import type { Values } from '../dialects/dialect.js';
import { nounOf } from '../failures/explain.js';
import { defaultOrder, orderTerms } from '../query/expressions.js';
import { RelatedRows } from '../query/related-rows.js';
import { type Node, Select, selectList, Statement } from '../query/select.js';
import { pathOf, storedEntities } from '../schema/entity-models.js';
import type { Link } from '../schema/link.js';
import { UNFIT } from '../schema/parsers.js';
import type { Table } from '../schema/table.js';
import type { Store } from '../store.js';
import { Entry } from './entry.js';
import { Hooks } from './hooks.js';
import { type RelationTree, relationTreeOf } from './relation-tree.js';
import type { Tracker } from './tracker.js';

export interface LoadRequest {
  readonly relations?: unknown;
  readonly version?: unknown;
  readonly lock?: boolean;
}

const relatedRows = new WeakMap<Link, RelatedRows>();

/** One call of `db.load()`: a statement for the entity, and one for each relation. */
export class Loader {
  private readonly fresh: Entry[] = [];

  constructor(
    private readonly store: Store,
    private readonly tracker: Tracker,
  ) {}

  async load(table: Table, id: unknown, request: LoadRequest): Promise<object> {
    const { store } = this;
    const tree = relationTreeOf(table, request.relations);
    if ('version' in request) ensureVersioned(table, request.version);
    const key = keyParameters(table, id);
    const rows = key ? store.read(this.sqlOf(table, request.lock), key) : [];
    const [row] = Array.isArray(rows) ? rows : await rows;
    const entry = row && this.entryOf(table, row);
    if (entry?.state !== 'stored') {
      throw new NotFoundException(store.messages.text('notFound', nounOf(table)));
    }
    if ('version' in request) {
      const known = [entry.firstVersion, entry.values[entry.table.version!.index]].map(String);
      if (!known.includes(String(request.version))) {
        throw conflict({ '': [store.messages.text('stale', nounOf(table))] });
      }
      entry.isGuarded = true;
    }
    if (tree.size > 0) await this.loadRelations(new Map([[entry, row]]), tree);
    const hooks = new Hooks(store);
    for (const loaded of this.fresh.reverse()) {
      if (!hooks.listensTo('AfterLoad', loaded.table)) continue;
      await hooks.loaded(loaded);
      loaded.rememberProperties();
    }
    return entry.entity;
  }

  private sqlOf(table: Table, locks = false): string {
    const { dialect } = this.store;
    return this.store.cached(`load${table.id}${locks}`, () => {
      const select = new Select(table, new Statement(dialect));
      const { root, statement } = select;
      for (const key of table.keys) {
        select.conditions.push(`${root.column(key)} = ${statement.placeholder()}`);
      }
      return select.toSql(selectList(allColumns(root))) + (locks ? dialect.lock(root.alias) : '');
    });
  }

  private async loadRelations(owners: Map<Entry, Values>, tree: RelationTree): Promise<void> {
    for (const [link, inner] of tree) {
      const keys = [...owners.values()].map((row) => link.own.map(({ index }) => row[index]));
      const groups = await this.rowsOf(link).read(keys);
      const found = new Map<Entry, Values>();
      [...owners.keys()].forEach((owner, index) => {
        const items = groups[index].map((row) => {
          const entry = this.entryOf(link.target, row);
          found.set(entry, row);
          return entry.entity;
        });
        // What the command already holds there may have changes.
        if (link.property.get(owner.entity) !== undefined) return;
        link.property.set(owner.entity, link.isMany ? [...items] : (items[0] ?? null));
        owner.related.set(
          owner.table.links.find(({ property }) => property.path === link.property.path)!,
          items,
        );
      });
      if (inner.size > 0) await this.loadRelations(found, inner);
    }
  }

  private rowsOf(link: Link): RelatedRows {
    let rows = relatedRows.get(link);
    if (rows) return rows;
    rows = new RelatedRows(this.store, link, (root) => ({
      selected: allColumns(root),
      order: orderTerms(root, defaultOrder(root.table)),
    }));
    relatedRows.set(link, rows);
    return rows;
  }

  private entryOf(queried: Table, row: Values): Entry {
    const key = queried.keys.map((column) => column.read(row[column.index]));
    const known = this.tracker.find(queried, key);
    if (known && known.state !== 'gone') return known;
    const kind = queried.discriminator && row[queried.discriminator.index];
    const table =
      queried.subtypes.find(({ metadata }) => metadata.discriminatorValue === kind) ?? queried;
    const entity = table.metadata.create(undefined, { fromDeserializer: true }) as object;
    const entry = new Entry(entity, table, 'stored');
    for (const column of table.columns) {
      const source = table === queried ? column : queried.columnNamed(column.name);
      const isRead = source?.metadata.isSelect || source?.metadata.isPrimary;
      const value = isRead ? column.read(row[source.index]) : undefined;
      column.property?.set(entity, value);
      entry.remember(column, value);
    }
    // A default of `[]` would pass for a loaded collection.
    for (const { property } of table.links) {
      if (property.get(entity) !== undefined) property.set(entity, undefined);
    }
    entry.firstVersion = table.version && entry.values[table.version.index];
    storedEntities.add(entity);
    this.tracker.register(entry);
    this.fresh.push(entry);
    return entry;
  }
}

function allColumns(node: Node): string[] {
  return node.table.columns.map((column) => {
    const { isSelect, isPrimary, referencedColumn } = column.metadata;
    const isNeeded = isSelect || isPrimary || referencedColumn;
    return isNeeded ? column.selected(node.column(column)) : 'NULL';
  });
}

/** Undefined if no row can have this key. */
function keyParameters(table: Table, id: unknown): unknown[] | undefined {
  const isParts = isRecord(id) && !(id instanceof Date) && !ArrayBuffer.isView(id);
  if (table.keys.length !== 1 && !isParts) {
    const parts = table.keys.map((key) => pathOf(table, key)).join(', ');
    throw new SetupError(`db.load() needs the whole key of ${table.name}: { ${parts} }.`);
  }
  const key = table.keys.map((column) => {
    const value = (isParts ? valueAt(id, pathOf(table, column)) : undefined) ?? id;
    return value == null ? UNFIT : column.toParameter(value);
  });
  return key.length === 0 || key.includes(UNFIT) ? undefined : key;
}

function ensureVersioned(table: Table, version: unknown): void {
  if (!table.version) {
    throw new SetupError(
      `db.load() got a version, but ${table.name} has no @VersionColumn(). Add one.`,
    );
  }
  if (version != null) return;
  throw new TypeError(
    `db.load() got ${String(version)} as the version of a ${table.name}. ` +
      'Pass the version that the client saw, or leave the option out.',
  );
}
