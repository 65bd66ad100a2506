import { didYouMean } from '../common/index.js';
import { entriesOf, itemPath, memberPath, splitPath, type ValueType } from '../fields/index.js';
import type { Scope, Slot } from './form-page.js';
import { decodeKey, encodeKey, isTree, itemsOf, MARKS, memberOf } from './values/form-input.js';

/** The field that a template names, from the object that it stands in. */
export function slotAt(scope: Scope, path: string): Slot {
  let current = scope;
  for (const segment of splitPath(path)) {
    const { type } = current;
    current =
      type.kind === 'list' || type.kind === 'dictionary'
        ? itemSlotAt(current as Slot, segment, type.item)
        : memberSlot(current, segment);
  }
  return current as Slot;
}

export function memberSlot(owner: Scope, name: string): Slot {
  const { form, type, typed } = owner;
  if (type.kind !== 'object') {
    throw new Error(
      owner.path
        ? `"${owner.path}" has no fields, so there is no "${name}" in it.`
        : `This form has no message, so there is no field "${name}". Name a slice with to="…".`,
    );
  }
  const field = type.shape.fields.get(name);
  if (!field?.bound) {
    const advice = field
      ? ' It is marked @NotBound().'
      : didYouMean(name, type.shape.fields.keys());
    throw new Error(`${type.shape.type?.name ?? owner.path} has no form field "${name}".${advice}`);
  }
  const input = memberOf(typed?.input, name);
  // A browser posts nothing for an unticked box or an empty list.
  const absenceCounts = ['boolean', 'list', 'dictionary'].includes(field.type.kind);
  return {
    form,
    field,
    parent: owner,
    type: field.type,
    label: form.rendering.translate(field.label),
    as: field.display.as,
    path: memberPath(owner.path, name),
    value: (owner.value as Record<string, unknown> | null | undefined)?.[name],
    typed: typed && (input !== undefined || absenceCounts) ? { input } : undefined,
  };
}

/** The rows of a list or a dictionary, by index or key. */
export function itemSlots(slot: Slot, item: ValueType): [key: string | number, slot: Slot][] {
  if (!slot.typed) {
    return entriesOf(slot.value).map(([key, value]) => [key, itemSlot(slot, key, item, value)]);
  }
  const { input } = slot.typed;
  const posted: [string | number, unknown][] =
    slot.type.kind === 'list'
      ? itemsOf(input).map(([, row], index) => [index, row])
      : Object.entries(isTree(input) ? input : {}).map(([key, row]) => [decodeKey(key), row]);
  return posted.map(([key, row]) => {
    const blank = blankItem(slot, key, item);
    return [key, memberOf(row, MARKS.fresh) ? blank : { ...blank, typed: { input: row } }];
  });
}

/** A new row, with its defaults. */
export function blankItem(slot: Slot, key: string | number, item: ValueType): Slot {
  const isObject = item.kind === 'object' && !slot.form.rendering.host.codec.isSingle(item);
  return itemSlot(slot, key, item, isObject ? item.shape.create() : undefined);
}

function itemSlotAt(list: Slot, key: string, item: ValueType): Slot {
  if (list.typed) {
    const input = memberOf(list.typed.input, encodeKey(key));
    return { ...blankItem(list, key, item), typed: { input } };
  }
  return itemSlot(list, key, item, itemsByKey(list).get(key));
}

/** Kept with the form, or a template that names each row would walk the list for each. */
function itemsByKey({ form, value }: Slot): ReadonlyMap<string, unknown> {
  const lists = (form.lists ??= new Map<unknown, ReadonlyMap<string, unknown>>());
  const items =
    lists.get(value) ?? new Map(entriesOf(value).map(([key, item]) => [String(key), item]));
  lists.set(value, items);
  return items;
}

function itemSlot(list: Slot, key: string | number, type: ValueType, value: unknown): Slot {
  const path = itemPath(list.path, encodeKey(String(key)));
  return { ...list, parent: list, type, path, value, typed: undefined };
}

/** What the input shows. */
export function textOf(slot: Slot): string {
  if (!slot.typed) return slot.form.rendering.host.codec.formatForInput(slot.value, slot.type);
  return textsOf(slot).at(-1) ?? '';
}

/** The chosen values of a select, or the values posted under one name. */
export function textsOf({ typed, value, type, form }: Slot): string[] {
  if (typed) {
    const inputs = itemsOf(typed.input).map(([, input]) => input);
    return inputs.filter((input) => typeof input !== 'object').map(String);
  }
  const values = type.kind === 'list' ? entriesOf(value).map(([, item]) => item) : [value];
  return values.map((item) => form.rendering.host.codec.format(item));
}

export function idOf({ form, path }: Slot): string {
  return form.idPrefix + path.replace(/\s/g, encodeURIComponent);
}

/** With `andItems`, those of its items too, for a list that has one input. */
export function errorsOf({ form: { errors }, path }: Slot, andItems = false): readonly string[] {
  if (!andItems) return Object.hasOwn(errors, path) ? errors[path] : [];
  const keys = Object.keys(errors).filter((key) => key === path || key.startsWith(`${path}[`));
  return [...new Set(keys.flatMap((key) => errors[key]))];
}
