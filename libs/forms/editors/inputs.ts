import { isDay } from '../../fields/index.js';
import {
  type Attributes,
  attributes,
  type Html,
  html,
  mergeAttributes,
} from '../../views/index.js';
import type { Slot } from '../form-page.js';
import { textOf } from '../slots.js';
import { isTicked } from '../values/value-codec.js';
import { select } from './select.js';

/** `own` has the name, the id and the limits; `given` is what the template added. */
export type Editor = (slot: Slot, own: Attributes, given: Attributes) => Html;

const DECIMAL = /^-?(\d+|\d*\.\d+)(e[+-]?\d+)?$/i;
const TIME = /^\d\d:\d\d(:\d\d(\.\d{1,3})?)?$/;
const LOCAL = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d{1,3})?)?$/;

function input(slot: Slot, own: Attributes, given: Attributes, className?: string): Html {
  const base = { class: className ?? slot.form.rendering.host.style.input };
  return html`<input${attributes(mergeAttributes(mergeAttributes(base, own), given))}>`;
}

/** A browser drops or refuses a value that its kind of input cannot hold; text keeps it. */
function typed(
  type: string,
  holds: (text: string) => boolean,
  more: (slot: Slot, text: string) => Attributes = () => ({}),
): Editor {
  return (slot, own, given) => {
    const value = textOf(slot);
    if (value !== '' && !holds(value)) return text(slot, own, given);
    return input(slot, Object.assign({ type }, own, { value }, more(slot, value)), given);
  };
}

const textarea: Editor = (slot, { pattern: _pattern, ...own }, given) => {
  const base = { class: slot.form.rendering.host.style.input, rows: 4 };
  const all = mergeAttributes(mergeAttributes(base, own), given);
  // A parser drops the first line break after the tag, so give it one of ours.
  return html`<textarea${attributes(all)}>\n${textOf(slot)}</textarea>`;
};

const text: Editor = (slot, { min: _min, max: _max, ...own }, given) => {
  const value = textOf(slot);
  if (/[\r\n]/.test(value)) return textarea(slot, own, given); // An input would lose them.
  return input(slot, Object.assign({ type: 'text' }, own, { value }), given);
};

const number = typed(
  'number',
  (value) => DECIMAL.test(value),
  ({ type }) => {
    if (type.kind === 'number' && type.integer) return { step: 1 };
    const decimals = 'decimals' in type ? type.decimals : undefined;
    return { step: decimals === undefined ? 'any' : (10 ** -decimals).toFixed(decimals) };
  },
);

const digits: Editor = (slot, own, given) =>
  text(slot, { ...own, inputmode: slot.type.kind === 'bigint' ? 'numeric' : 'decimal' }, given);

const withSeconds = (_slot: Slot, value: string): Attributes =>
  /:\d\d:/.test(value) ? { step: 'any' } : {};

const datetime = typed(
  'datetime-local',
  (v) => LOCAL.test(v) && isDay(v.slice(0, 10)),
  withSeconds,
);
const day = typed('date', isDay);

const checkbox: Editor = (slot, own, given) => {
  const { form, field, type } = slot;
  const isSearch = form.method === 'get';
  if (isSearch && field.optional && typeof defaultOf(slot) !== 'boolean') {
    return select(slot, own, given); // A filter has three states: any, yes and no.
  }
  const { style } = form.rendering.host;
  const checked = isTicked(textOf(slot));
  const box = input(
    slot,
    { type: 'checkbox', ...own, value: 'true', checked },
    given,
    style.checkbox,
  );
  // Only in a posted message does an absent box mean false.
  return isSearch || type !== field.type ? html`${hidden(own.name, 'false')}${box}` : box;
};

function defaultOf({ parent, field }: Slot): unknown {
  return parent?.type.kind === 'object' ? parent.type.shape.create()[field.name] : undefined;
}

const color: Editor = (slot, own, given) => {
  const value = textOf(slot);
  // A colour picker cannot be empty: it would post black.
  if (!/^#[\da-f]{6}$/i.test(value) && !(value === '' && own.required)) {
    return text(slot, { ...own, placeholder: '#RRGGBB' }, given);
  }
  const picker = { type: 'color', ...own, required: false, value: value || undefined };
  return input(slot, picker, given, slot.form.rendering.host.style.color);
};

export function hidden(name: unknown, value: string): Html {
  return html`<input type="hidden" name="${name}" value="${value}">`;
}

export const EDITORS = new Map<string, Editor>(
  Object.entries<Editor>({
    text,
    textarea,
    number,
    digits,
    checkbox,
    select,
    color,
    datetime,
    money: (slot, ...rest) => (slot.type.kind === 'number' ? number : digits)(slot, ...rest),
    date: (slot, own, given) => {
      const value = textOf(slot);
      if (slot.type.kind === 'instant' && value && !slot.typed) {
        const iso = slot.form.rendering.host.codec.format(slot.value);
        const input = iso.replace('T00:00:00.000Z', '');
        if (isDay(input)) return day({ ...slot, typed: { input } }, own, given);
      }
      return (LOCAL.test(value) ? datetime : day)(slot, own, given);
    },
    time: typed('time', (value) => TIME.test(value), withSeconds),
    email: typed('email', (value) => /^[\w.+'-]+(@[\w.-]*)?$/.test(value)),
    url: typed('url', (value) => URL.canParse(value) && !/\s/.test(value)),
    tel: typed('tel', (value) => !/[\r\n]/.test(value)),
    search: typed('search', (value) => !/[\r\n]/.test(value)),
    password: (slot, own, given) => input(slot, { type: 'password', ...own }, given),
    file: (slot, own, given) =>
      input(slot, { type: 'file', ...own, multiple: slot.type.kind === 'list' }, given),
    hidden: (slot, { name }, given) =>
      html`<input${attributes({ type: 'hidden', name, value: textOf(slot), ...given })}>`,
  }),
);
