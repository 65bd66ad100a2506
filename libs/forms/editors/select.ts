import { type Choice, itemTypeOf } from '../../fields/index.js';
import {
  type Attributes,
  attributes,
  DEFAULTS,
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
export function withOptions(
  slot: Slot,
  write: (options: Option[], searchUrl?: string) => Html,
): Html {
  const { rendering } = slot.form;
  const query = slot.field.choices?.query();
  const type = itemTypeOf(slot.type);
  if (query) {
    const load = rendering.host.choices(query, textsOf(slot).filter(Boolean));
    return rendering.state.defer(async () => {
      const { choices, searchUrl } = await load();
      return write(optionsOf(slot, choices), searchUrl);
    });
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
  return withOptions(slot, (options, searchUrl) => {
    // A required select needs its empty first option too, or the browser would choose for the user.
    const needsBlank =
      !multiple && (slot.field.optional || !options.some(({ selected }) => selected));
    const blank = needsBlank && html`<option value="">${placeholder}</option>`;
    const tags = options.map(
      ({ value, label, selected }) =>
        html`<option value="${value}"${selected && html` selected`}>${label}</option>`,
    );
    const markup = html`<select${all}>${blank}${tags}</select>`;
    return searchUrl ? searchable(slot, markup, searchUrl) : markup;
  });
}

function searchable({ form: { rendering } }: Slot, markup: Html, url: string): Html {
  for (const name of ['choices.css', 'choices.client.js']) {
    const asset = rendering.lookup.file(DEFAULTS + name);
    if (asset) rendering.state.addAsset(asset);
  }
  const own = {
    'data-url': url,
    'data-hint': rendering.translate('Type to search'),
    'data-none': rendering.translate('Nothing was found.'),
    'data-remove': rendering.translate('Remove'),
    'data-offline': rendering.translate('The server could not be reached. Try again.'),
    'data-input-class': rendering.host.style.input,
  };
  return html`<choice-search${attributes(own)}>${markup}</choice-search>`;
}
