import { didYouMean, SetupError } from '../../common/index.js';
import { type Column, type RowChange, type Store, type Table } from '../../typeorm/index.js';
import type { EntityEvent } from '../entity-events.js';
import { readRowChange, writeRowChange } from './stored-row.js';
import type { StoredForm, Topic } from './topic.js';

/** One kind of change to the rows of an entity. Making it is what turns the watching on. */
export class EntityTopic implements Topic {
  readonly title: string;
  private readonly tables: readonly object[];
  private readonly form: StoredForm;

  constructor(
    private readonly source: EntityEvent<object>,
    store: Store,
  ) {
    const { kind, property } = source;
    const table = store.schema.tableOf(source.entity);
    const tables = (this.tables = [table, ...table.subtypes]);
    this.title = property ? `${table.name}.${property} changed` : `${table.name} ${kind}`;
    this.form = {
      name: `${storedNameOf(table)}.${property ? `${storedPartOf(table, property)}.changed` : kind}`,
      formerly: [],
      version: 1,
      write: (change) => writeRowChange(change as RowChange),
      read: (data) => this.describe(readRowChange(data, kind, table)),
    };
    for (const watched of tables) store.watch(watched);
  }

  covers(kind: object): boolean {
    return this.tables.includes(kind);
  }

  eventOf(change: RowChange): object | undefined {
    const { kind, property } = this.source;
    if (change.kind !== kind) return undefined;
    if (property && !change.changed.some((column) => isPartOf(property, column))) return undefined;
    return this.describe(change);
  }

  forms(): StoredForm[] {
    return [this.form];
  }

  formOf(): StoredForm {
    return this.form;
  }

  private describe({ kind, table, values, before, changed }: RowChange): object {
    const entity = copyOf(table, values);
    if (kind !== 'updated') return { entity };
    const old = copyOf(table, before);
    const update = { entity, old, changed: [...new Set(changed.map(pathOf))] };
    const { property } = this.source;
    if (!property) return update;
    return { ...update, oldValue: valueAt(old, property), newValue: valueAt(entity, property) };
  }
}

/** A foreign key with no property of its own goes by its relation's. */
function pathOf({ property, metadata }: Column): string {
  return property?.path ?? metadata.relationMetadata?.propertyPath ?? metadata.propertyPath;
}

function isPartOf(property: string, column: Column): boolean {
  return `${pathOf(column)}.`.startsWith(`${property}.`);
}

/** By the database's names, which outlive those of classes and properties. */
function storedNameOf({ metadata }: Table): string {
  const { tableName, tableType, discriminatorValue } = metadata;
  return tableType === 'entity-child' ? `${tableName}:${discriminatorValue}` : tableName;
}

function storedPartOf(table: Table, property: string): string {
  const [first] = table.columns.filter((column) => isPartOf(property, column));
  if (first) return pathOf(first) === property ? first.name : property;
  const key = table.columns.find(
    ({ metadata }) => metadata.relationMetadata?.propertyPath === property,
  );
  const advice = key
    ? ` Name "${pathOf(key)}" instead.`
    : didYouMean(property, table.columns.map(pathOf));
  throw new SetupError(`${table.name} has no column "${property}".${advice}`);
}

/** With no constructor, as the initial values of fields would pass for the row's. */
function copyOf({ metadata, columns }: Table, values: readonly unknown[]): object {
  const copy = Object.create((metadata.target as { prototype: object }).prototype) as object;
  for (const column of columns) {
    const value = values[column.index];
    if (value === undefined || !column.metadata.isSelect) continue;
    const { relationMetadata: relation, referencedColumn: key } = column.metadata;
    if (column.property) column.property.set(copy, value);
    else if (relation && key && !relation.isLazy) {
      const target = value === null ? null : ((relation.getEntityValue(copy) ?? {}) as object);
      if (target) key.setEntityValue(target, value);
      relation.setEntityValue(copy, target);
    }
  }
  return copy;
}

function valueAt(entity: object, path: string): unknown {
  return path
    .split('.')
    .reduce<unknown>((owner, name) => (owner as Record<string, unknown>)?.[name], entity);
}
