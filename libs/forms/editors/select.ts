import { type Choice, itemTypeOf } from '../../fields/index.js';
import {
  type Attributes,
  attributes,
  type Html,
  html,
  mergeAttributes,
} from '../../views/index.js';
import type { Slot } from '../form-page.js';
import { textsOf } from '../slots.js';

export interface Option {
  readonly value: string;
  readonly label: string;
  readonly selected: boolean;
}

const YES_NO = [
  { value: 'true', label: 'Yes' },
  { value: 'false', label: 'No' },
];

/** Writes markup from a slot's options, which may come from a query. */
export function withOptions(slot: Slot, write: (options: Option[]) => Html): Html {
  const { rendering } = slot.form;
  const query = slot.field.choices?.query();
  const type = itemTypeOf(slot.type);
  if (query) {
    return rendering.state.defer(async () =>
      write(optionsOf(slot, await rendering.host.choices(query))),
    );
  }
  const fixed = type.kind === 'enum' ? type.members : type.kind === 'boolean' ? YES_NO : undefined;
  const translated = fixed?.map(({ value, label }) => ({
    value,
    label: rendering.translate(label),
  }));
  return write(translated ? optionsOf(slot, translated) : []);
}

function optionsOf(slot: Slot, choices: readonly Choice[]): Option[] {
  const chosen = new Set(textsOf(slot).filter(Boolean));
  const options = choices.map(({ value, label }) => {
    const text = String(value);
    return { value: text, label: label ?? text, selected: chosen.delete(text) };
  });
  // A value that is no longer offered stays, or saving the form would drop it.
  return [...options, ...[...chosen].map((value) => ({ value, label: value, selected: true }))];
}

export function select(slot: Slot, own: Attributes, { placeholder, ...given }: Attributes): Html {
  const multiple = slot.type.kind === 'list';
  const {
    min: _min,
    max: _max,
    minlength: _least,
    maxlength: _most,
    pattern: _pattern,
    ...rest
  } = own;
  const base = { class: slot.form.rendering.host.style.select, multiple };
  const all = attributes(mergeAttributes(mergeAttributes(base, rest), given));
  return withOptions(slot, (options) => {
    // A required select needs its empty first option too, or the browser would choose for the user.
    const needsBlank =
      !multiple && (slot.field.optional || !options.some(({ selected }) => selected));
    const blank = needsBlank && html`<option value="">${placeholder}</option>`;
    const tags = options.map(
      ({ value, label, selected }) =>
        html`<option value="${value}"${selected && html` selected`}>${label}</option>`,
    );
    return html`<select${all}>${blank}${tags}</select>`;
  });
}
