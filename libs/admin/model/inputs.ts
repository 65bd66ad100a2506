import { isDeepStrictEqual } from 'node:util';
import type { ValueType } from '../../fields/index.js';
import type { Column } from '../../typeorm/index.js';
import type { Values } from '../messages.js';
import type { Key } from './address.js';
import type { Exposure } from './exposure.js';
import type { Collection, Reference } from './relations.js';
import type { Resource } from './resource.js';
import { isManagedTree, isSettable, type Value } from './values.js';

/** One field of a form, and the columns that it fills. */
export class Input {
  readonly name: string;
  readonly label: string;
  readonly type: ValueType;
  readonly isOnCreate: boolean;
  readonly isOnUpdate: boolean;
  /** The entity that a select offers. */
  readonly choices?: Resource;

  /** There are several values only for a reference to a composite key, which is its id. */
  constructor(
    readonly values: readonly Value[],
    readonly reference?: Reference,
  ) {
    const [first, another] = values;
    this.name = another ? `${reference!.name}Id` : first.name;
    this.label = reference?.label ?? first.label;
    this.type = another ? { kind: 'text' } : first.type;
    const columns = values.map(({ column }) => column.metadata);
    this.isOnCreate = columns.every(({ isInsert }) => isInsert);
    const link = reference?.link;
    const wouldMove = !!link?.relation.isTreeParent && isManagedTree(link.table);
    // An edit's `id` says which row it is for.
    this.isOnUpdate =
      this.name !== 'id' && !wouldMove && columns.some((one) => one.isUpdate && !one.isPrimary);
    this.choices = reference && isByKey(reference) ? reference.target : undefined;
  }

  get isNullable(): boolean {
    return this.values.some(({ column }) => column.metadata.isNullable);
  }

  read(row: Values): unknown {
    const own = this.values.map(({ name }) => row[name]);
    if (own.length === 1) return own[0];
    const { link, target } = this.reference!;
    if (own.some((value) => value == null)) return null;
    return target!.idOf(link.target.keys.map((column) => own[link.far.indexOf(column)]));
  }

  /** JSON has no NaN or infinity, and a select no empty member, so those come back as null. */
  isUnchanged(given: unknown, stored: unknown): boolean {
    if (given !== null || stored === null) return isDeepStrictEqual(given, stored);
    const isNumeric = typeof stored === 'number' || stored instanceof Date;
    return isNumeric
      ? !Number.isFinite(Number(stored))
      : stored === '' && this.type.kind === 'enum';
  }

  /** What each of its columns gets. Undefined for an id that no row can have. */
  split(value: unknown): Key | undefined {
    if (this.values.length === 1 || value === null) return this.values.map(() => value);
    const { link, target } = this.reference!;
    const key = target!.keyOf(value);
    return key && link.far.map((column) => key[link.target.keys.indexOf(column)]);
  }
}

export function inputsOf({ values, references }: Resource, exposure: Exposure): Input[] {
  const isOpen = (value: Value): boolean => isSettable(value) && !exposure.locks(value.column);
  const selects = references.filter(
    (reference) =>
      reference.values.every(isOpen) && (reference.values.length === 1 || isByKey(reference)),
  );
  const inputs = new Map<Value | Reference, Input>();
  for (const value of values.filter(isOpen)) {
    const own = selects.filter((reference) => reference.values.includes(value));
    if (own.length === 0) inputs.set(value, new Input([value]));
    for (const reference of own) inputs.set(reference, new Input(reference.values, reference));
  }
  return [...inputs.values()];
}

/** The inputs of a child in its parent's form, which gives it its parent and its position. */
export function inlineInputsOf({ link, target }: Collection): Input[] {
  const isGiven = (column: Column): boolean =>
    link.far.includes(column) || column === target.table.position;
  return target.inputs.filter(({ values }) => !values.every(({ column }) => isGiven(column)));
}

/** Whether a parent's form may move its children, which their options can forbid. */
export function isSortable({ table, inputs }: Resource): boolean {
  return inputs.some(({ values }) => values[0].column === table.position);
}

/** The field that tells which child a row of the form is. */
export function childIdName(collection: Collection): string {
  return inlineInputsOf(collection).some(({ name }) => name === 'id') ? '_id' : 'id';
}

function isByKey({ link: { far, target: table }, target }: Reference): boolean {
  return (
    !!target && far.length === table.keys.length && table.keys.every((key) => far.includes(key))
  );
}
