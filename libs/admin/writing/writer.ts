import { isDeepStrictEqual } from 'node:util';
import { memberPath } from '../../fields/index.js';
import { noteOrigin } from '../../mapping/index.js';
import { ValidationException } from '../../mediator/index.js';
import type { Column } from '../../typeorm/index.js';
import type { Access } from '../access/access.js';
import type { Values } from '../messages.js';
import { addressOf, type Key } from '../model/address.js';
import { inlineInputsOf, type Input } from '../model/inputs.js';
import type { Collection } from '../model/relations.js';
import type { Resource } from '../model/resource.js';
import { assign, stubOf } from './assign.js';
import { writeChildren } from './children.js';
import { complete } from './new-row.js';
import { ReferenceChecks } from './reference-checks.js';

/** One entity, and the part of a command that is written to it. */
export interface Target {
  readonly resource: Resource;
  readonly entity: object;
  readonly given: Values;
  /** The same fields as they are stored. Absent for a new row. */
  readonly before?: Values;
  readonly path: string;
  /** The collection that it is edited in. */
  readonly parent?: { readonly collection: Collection; readonly entity: object };
}

/** Writes what a command changes to an entity, its links and its children. */
export class Writer {
  readonly checks: ReferenceChecks;
  /** They must pass their own entity's filter once they are saved. */
  readonly children: [Resource, object][] = [];
  /** They are deleted with all that goes with them. */
  readonly removed: [Resource, Key][] = [];

  constructor(readonly access: Access) {
    this.checks = new ReferenceChecks(access);
  }

  /** Answers whether anything differs. */
  async write(target: Target): Promise<boolean> {
    const { resource, entity, given, before, parent } = target;
    const inputs = parent ? inlineInputsOf(parent.collection) : resource.inputs;
    const changes = this.changesOf(target, inputs);
    const isChanged = changes.size > 0;
    if (!before) await complete(this.access, target, changes);
    this.checkUnshownReferences(target, inputs, changes);
    assign(entity, resource.table, changes, (column) => column.property?.get(entity));
    const plan = inputs.flatMap(({ name, values }) =>
      values.map(({ path }) => ({ field: name, path })),
    );
    noteOrigin(entity, { source: given, plan });
    let isRelinked = false;
    for (const collection of changedCollections(resource, given, before)) {
      if (before && before[collection.field!] === undefined) await this.refuse(target, collection);
      if (!collection.isInline) isRelinked = this.relink(target, collection) || isRelinked;
      else if (!parent) await writeChildren(this, target, collection);
    }
    return isChanged || isRelinked;
  }

  /** The edit query left it out, so the client cannot know what its list would replace. */
  private async refuse(
    { path }: Target,
    { field, label, isInline, target }: Collection,
  ): Promise<never> {
    if (isInline) await this.access.require('update', target);
    const text = `${label} are too many to be edited here.`;
    throw new ValidationException({ [memberPath(path, field!)]: [text] });
  }

  private changesOf(target: Target, inputs: readonly Input[]): Map<Column, unknown> {
    const { given, before } = target;
    const changes = new Map<Column, unknown>();
    const fixed = fixedValuesOf(target);
    for (const input of inputs) {
      const { name, label, reference, values } = input;
      const value = Object.hasOwn(given, name) ? given[name] : undefined;
      if (value === undefined || !(before ? input.isOnUpdate : input.isOnCreate)) continue;
      if (before && input.isUnchanged(value, before[name])) continue;
      const place = { path: memberPath(target.path, name), label };
      const key = input.split(value);
      // References may share a column, such as the tenant's, with each other or with the key.
      const fits = key?.every((part, i) => {
        const other = fixed.get(values[i].column);
        return part === null || other === undefined || addressOf([other]) === addressOf([part]);
      });
      if (!key || !fits) {
        this.checks.refuse(place);
        continue;
      }
      values.forEach(({ column }, i) => {
        const isShared = key[i] === null && values.length > 1 && !column.metadata.isNullable;
        if (!isShared) changes.set(column, key[i]);
        if (key[i] !== null) fixed.set(column, key[i]);
      });
      if (reference?.target && value !== null) {
        this.checks.add(reference.target, reference.link.far, key, place);
      }
    }
    return changes;
  }

  /** A column may be an input by itself, and still be part of a hidden or a composite reference. */
  private checkUnshownReferences(
    { resource, entity, path }: Target,
    inputs: readonly Input[],
    changes: ReadonlyMap<Column, unknown>,
  ): void {
    for (const link of resource.table.links.filter(({ kind }) => kind === 'parent')) {
      const target = this.access.catalog.at(link.target);
      const input = inputs.find(({ values }) =>
        values.some(({ column }) => link.own.includes(column) && changes.has(column)),
      );
      if (!target || !input || inputs.some(({ reference }) => reference?.link === link)) continue;
      const key = link.own.map((own) =>
        changes.has(own) ? changes.get(own) : own.property?.get(entity),
      );
      const place = { path: memberPath(path, input.name), label: input.label };
      if (key.every((part) => part != null)) this.checks.add(target, link.far, key, place);
    }
  }

  /** Links to rows that the request cannot see are not among those before, and so they stay. */
  private relink({ entity, given, before, path }: Target, collection: Collection): boolean {
    const { field = '', label, link, target } = collection;
    const addresses = (ids: unknown): Set<string> =>
      new Set(((ids ?? []) as unknown[]).map((id) => addressOf(target.keyOf(id) ?? [id])));
    const [had, has] = [addresses(before?.[field]), addresses(given[field])];
    const loaded = link.itemsOf(entity) ?? [];
    const items = loaded.filter((item) => {
      const address = addressOf(target.keyOfEntity(item));
      return has.has(address) || !had.has(address);
    });
    const isShorter = items.length < loaded.length;
    const place = { path: memberPath(path, field), label };
    let isLonger = false;
    for (const id of given[field] as unknown[]) {
      const key = target.keyOf(id);
      if (!key) this.checks.refuse(place);
      if (!key || had.has(addressOf(key))) continue;
      had.add(addressOf(key));
      this.checks.add(target, target.table.keys, key, place);
      items.push(stubOf(link, target.table.keys, key));
      isLonger = true;
    }
    link.property.set(entity, items);
    return isShorter || isLonger;
  }
}

/** What no input can change: a stored row's key, and a child's reference to its parent. */
function fixedValuesOf({ resource, entity, before, parent }: Target): Map<Column, unknown> {
  const keys = before ? resource.table.keys : [];
  const fixed = new Map(keys.map((key) => [key, key.property!.get(entity)]));
  if (!parent) return fixed;
  const { own, far } = parent.collection.link;
  far.forEach((column, i) => fixed.set(column, own[i].property?.get(parent.entity)));
  return fixed;
}

/** The collections that a command says something new about. */
export function changedCollections(
  { collections }: Resource,
  given: Values,
  before?: Values,
): Collection[] {
  // A form that did not show a collection posts an empty list for it.
  return collections.filter(
    ({ field }) =>
      field &&
      given[field] !== undefined &&
      !isDeepStrictEqual(given[field], before?.[field] ?? []),
  );
}
