import { type Class, SetupError } from '../../common/index.js';
import type { ValueType } from '../../fields/index.js';
import { Refusal, ValueCodec } from '../../forms/index.js';
import {
  type Column,
  ColumnQuery,
  type Link,
  type Store,
  type Table,
} from '../../typeorm/index.js';
import type { Classes } from '../classes.js';
import type { Id, Values } from '../messages.js';
import type { Listing } from '../settings.js';
import { addressOf, type Key, partsOf, textOf, unescapePart } from './address.js';
import { type Exposure, membersOf } from './exposure.js';
import type { Input } from './inputs.js';
import type { Collection, Reference } from './relations.js';
import { type Value, valuesOf } from './values.js';

const TITLES = [
  ['name'],
  ['displayName'],
  ['firstName', 'lastName'],
  ['title'],
  ['username'],
  ['label'],
  ['subject'],
  ['email'],
  ['code'],
];

const codec = new ValueCodec('UTC', new Map());

/** A listed entity, as the admin sees it. */
export class Resource {
  readonly entity: Class;
  readonly classes: Classes;
  readonly values: readonly Value[];
  readonly keys: readonly Value[];
  readonly version?: Value;
  readonly title: readonly Value[];
  /** The field that gives a row its id. Absent if the row has that already, as its key `id`. */
  readonly idName?: string;
  readonly idType: ValueType;
  readonly query: ColumnQuery;
  /** These are filled once all resources exist. */
  references: readonly Reference[] = [];
  collections: readonly Collection[] = [];
  inputs: readonly Input[] = [];

  constructor(
    readonly listing: Listing,
    readonly table: Table,
    readonly store: Store,
    exposure: Exposure,
  ) {
    ({ entity: this.entity, classes: this.classes } = listing);
    const values = (this.values = valuesOf(table, exposure));
    this.keys = this.findKeys();
    this.version = values.find(({ column }) => column === table.version);
    this.title = this.findTitle();
    const [key, another] = this.keys;
    const hasId = values.some(({ name }) => name === 'id');
    this.idName = !hasId ? 'id' : another || key.name !== 'id' ? '_id' : undefined;
    const isNumber = !another && ['number', 'digits', 'bigint'].includes(key.type.kind);
    this.idType = isNumber ? key.type : { kind: 'text' };
    const columns = values.map(({ name, column }) => [name, column] as const);
    this.query = new ColumnQuery(store, table, this.classes.row, columns);
  }

  /** The values of columns that are known to be shown. */
  valuesAt(columns: readonly Column[]): Value[] {
    return columns.map((wanted) => this.values.find(({ column }) => column === wanted)!);
  }

  /** The values that an option names. */
  named(option: 'title' | 'columns'): Value[] {
    const { table, values } = this;
    const columnsOf = (member: Column | Link): readonly Column[] =>
      'relation' in member ? (member.kind === 'parent' ? member.own : []) : [member];
    const found = (this.listing.options[option] ?? []).flatMap((name) => {
      const columns = membersOf(table, option, [name]).flatMap(columnsOf);
      const shown = values.filter(({ column }) => columns.includes(column));
      if (shown.length > 0) return shown;
      throw new SetupError(
        `The option ${option} of adminEntity(${table.name}) names "${name}", which is hidden or is a collection. Take it out.`,
      );
    });
    return [...new Set(found)];
  }

  keyIn(row: Values): Key {
    return this.keys.map(({ name }) => row[name]);
  }

  keyOfEntity(entity: object): Key {
    return this.table.keys.map(({ property }) => property!.get(entity));
  }

  idOf(key: Key): Id {
    if (key.length > 1) return addressOf(key);
    return this.idType.kind === 'text' ? textOf(key[0]) : (key[0] as Id);
  }

  /** Undefined if no row can have that id. */
  keyOf(id: unknown): Key | undefined {
    const { keys } = this;
    const parts = keys.length > 1 ? partsOf(String(id)) : [textOf(id)];
    if (id == null || parts.length !== keys.length) return undefined;
    const key = keys.map(({ type }, i) =>
      type.kind === 'text' ? parts[i] : codec.parse(parts[i], type, false),
    );
    return key.some((part) => part instanceof Refusal) ? undefined : key;
  }

  /** The id that a segment of a URL stands for. */
  idAt(segment: Id): Id {
    return this.keys.length === 1 && typeof segment === 'string' ? unescapePart(segment) : segment;
  }

  titleOf(row: Values): string {
    const parts = this.title.map(({ name }) => row[name]).filter((part) => (part ?? '') !== '');
    if (parts.length > 0) return parts.map(textOf).join(' ');
    return `${this.listing.noun} ${this.keyIn(row).map(textOf).join(', ')}`;
  }

  /** Gives rows that were just read their ids. */
  finish<Row extends Values>(rows: Row[]): Row[] {
    const { idName } = this;
    if (idName) for (const row of rows) (row as Values)[idName] = this.idOf(this.keyIn(row));
    return rows;
  }

  private findKeys(): Value[] {
    const { name, keys } = this.table;
    if (keys.length === 0) {
      throw new SetupError(
        `${name} has no primary column. Give it one, or take it out of AdminModule.`,
      );
    }
    const values = this.valuesAt(keys);
    const lacking = keys.find((_, index) => !values[index]);
    if (!lacking) return values;
    throw new SetupError(
      `The key "${lacking.property?.path}" of ${name} is hidden or binary, or refers to a column that is, but addresses are made of it. Show it, or take the entity out of AdminModule.`,
    );
  }

  private findTitle(): Value[] {
    if (this.listing.options.title) return this.named('title');
    const texts = this.values.filter(({ type }) => type.kind === 'text');
    const usual = TITLES.map((names) => names.map((name) => texts.find((v) => v.name === name)));
    const alike = texts.filter(({ name }) => /(Name|Title)$/.test(name)).slice(0, 1);
    return (usual.find((parts) => parts.every(Boolean)) as Value[] | undefined) ?? alike;
  }
}
