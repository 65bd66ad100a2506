import { memberPath, type ValueType } from '../../fields/index.js';
import { type Attributes, attributes, Html, html, mergeAttributes } from '../../views/index.js';
import { isRequired } from '../conventions.js';
import type { Scope, Slot } from '../form-page.js';
import { ROW_BUTTON } from '../row-actions.js';
import { blankItem, idOf, itemSlots, memberSlot } from '../slots.js';
import { MARKS } from '../values/form-input.js';
import {
  errorsMarkup,
  fieldMarkup,
  hintMarkup,
  inputMarkup,
  kindOf,
  originalMark,
  overrideOf,
} from './field.js';
import { hidden } from './inputs.js';

type Block = (model: unknown) => string;

/** Any field: one input, or a fieldset for an object, a list or a dictionary. */
export function anyField(slot: Slot, { rowLabel, ...given }: Attributes, block?: Block): Html {
  const { type, form } = slot;
  const kind = kindOf(slot);
  const isComposite = kind === 'group' || kind === 'list' || kind === 'dictionary';
  if (!isComposite || (!block && overrideOf(slot, 'editors'))) return fieldMarkup(slot, given);
  const { style } = slot.form.rendering.host;
  const content =
    type.kind === 'list'
      ? rows(
          rowLabel ? { ...slot, label: form.rendering.translate(String(rowLabel)) } : slot,
          type.item,
          block,
        )
      : type.kind === 'dictionary'
        ? itemSlots(slot, type.item).map(([key, item]) =>
            anyField({ ...item, label: String(key) }, {}, block),
          )
        : members(slot, block);
  const own = { id: idOf(slot), class: style.group, 'data-list': kind === 'list' && slot.path };
  const legend = html`<legend${attributes({ class: style.legend })}>${slot.label}</legend>`;
  const head = html`${legend}${hintMarkup(slot)}${errorsMarkup(slot, {})}${originalMark(slot)}`;
  return html`<fieldset${attributes(mergeAttributes(own, given))}>${head}${content}</fieldset>`;
}

/** Renders a block with `{{field}}` naming the members of `scope`, and adds its hidden keys. */
export function inScope(scope: Scope, block: () => string): Html {
  const page = scope.form.rendering.host;
  const outer = page.scope;
  page.scope = scope;
  try {
    const markup = block();
    return html`${hiddenKeys(scope, markup)}${new Html(markup)}`;
  } finally {
    page.scope = outer;
  }
}

function hiddenKeys(scope: Scope, markup: string): Html[] {
  const { type, form, path } = scope;
  if (type.kind !== 'object' || form.method === 'get') return [];
  // A select's markup comes later, so it could not be seen here.
  return [...type.shape.fields.values()]
    .filter(({ name, bound, choices }) => bound && !choices && isKey(name))
    .map(({ name }) => name)
    .filter((name) => !markup.includes(`name="${memberPath(path, name)}"`))
    .map((name) => inputMarkup({ ...memberSlot(scope, name), as: 'hidden' }, {}));
}

/** What says which row a form is for, and in which state. */
function isKey(name: string): boolean {
  return name === 'id' || name === 'version' || name === '_id' || name === MARKS.children;
}

function members(slot: Slot, block?: Block): Html {
  const { type, form } = slot;
  const mark = form.method === 'post' && hidden(memberPath(slot.path, MARKS.present), '');
  if (block) return html`${mark}${inScope(slot, () => block(slot.value))}`;
  const fields = type.kind === 'object' ? [...type.shape.fields.values()] : [];
  const slots = fields.filter(({ bound }) => bound).map(({ name }) => memberSlot(slot, name));
  // A class that holds itself is shown only as deep as its value goes.
  const shown = slots.filter((inner) => !isRepeated(inner) || inner.value != null || inner.typed);
  return html`${mark}${shown.map((inner) => anyField(inner, {}))}`;
}

function rows(list: Slot, item: ValueType, block?: Block): Html {
  list.form.hasRows = true;
  const slots = itemSlots(list, item);
  // A new form starts with the one row that it cannot do without.
  if (!list.typed && list.value === undefined && isRequired(list.field, list.type)) {
    const first = blankItem(list, 0, item);
    if (!isRepeated(first)) slots.push([0, first]);
  }
  const blank = blankItem(list, slots.length, item);
  // The script copies the template. Without either, the server adds the row.
  const template =
    !isRepeated(blank) && html`<template>${row(blank, slots.length, block)}</template>`;
  const existing = slots.map(([index, slot]) => row(slot, Number(index), block));
  return html`${existing}${template}${button(list, 'add', 'Add')}`;
}

function row(slot: Slot, index: number, block?: Block): Html {
  const own = { class: slot.form.rendering.host.style.row, 'data-row': slot.path };
  const legend = html`<legend>${slot.label} <span data-row-number>${index + 1}</span></legend>`;
  const content =
    kindOf(slot) === 'group' && (block || !overrideOf(slot, 'editors'))
      ? html`${errorsMarkup(slot, {})}${members(slot, block)}`
      : anyField(slot, {});
  const buttons = [
    button(slot, 'up', 'Move up'),
    button(slot, 'down', 'Move down'),
    button(slot, 'remove', 'Remove'),
  ];
  const open = html`<fieldset${attributes(own)}>${legend}`;
  const close = html`<div data-row-buttons>${buttons}</div></fieldset>`;
  // `join` makes one string. Added up, each row's many pieces would live until the page is sent.
  return new Html([open, content, close].join(''));
}

function button(slot: Slot, action: string, text: string): Html {
  const own = {
    type: 'submit',
    name: ROW_BUTTON,
    value: `${action}:${slot.path}`,
    class: slot.form.rendering.host.style.rowButton,
    formnovalidate: true,
  };
  return html`<button${attributes(own)}>${slot.form.rendering.translate(text)}</button> `;
}

/** Whether the slot is an object of a class that already encloses it. */
function isRepeated({ type, parent }: Scope): boolean {
  for (let outer = parent; outer && type.kind === 'object'; outer = outer.parent) {
    if (outer.type.kind === 'object' && outer.type.shape === type.shape) return true;
  }
  return false;
}
