import { memberPath } from '../../fields/index.js';
import {
  type Attributes,
  attributes,
  Html,
  html,
  mergeAttributes,
  type ViewFile,
} from '../../views/index.js';
import { editorFor, isPassword, isRequired, limitsOf } from '../conventions.js';
import type { Slot } from '../form-page.js';
import { overrideFor, type Part } from '../overrides.js';
import { errorsOf, idOf, textOf } from '../slots.js';
import { MARKS, memberOf } from '../values/form-input.js';
import { isLossy, originalOf } from '../values/round-trip.js';
import { isTicked } from '../values/value-codec.js';
import { framed } from './frames.js';
import { EDITORS, hidden } from './inputs.js';
import { withOptions } from './select.js';

const OWN_PARTS: readonly Part[] = ['editors', 'labels', 'fields'];

/** The name of the editor that a slot gets by default. */
export function kindOf({ field, type, form }: Slot): string {
  const editor = editorFor(field, type);
  if (editor === 'select' || editor === 'file' || form.rendering.host.codec.isSingle(type)) {
    return editor;
  }
  return type.kind === 'object' ? 'group' : type.kind;
}

export function overrideOf(slot: Slot, part: Part): ViewFile | undefined {
  const { form, field, type, as } = slot;
  return overrideFor(form.rendering.lookup, part, field, type, kindOf(slot), as);
}

/** The label, the input, the hint and the errors. */
export function fieldMarkup(slot: Slot, given: Attributes): Html {
  const kind = slot.as ?? kindOf(slot);
  const isStock =
    !slot.as &&
    Object.keys(given).length === 0 &&
    messagesOf(slot).length === 0 &&
    !OWN_PARTS.some((part) => overrideOf(slot, part));
  const write = (): Html => wholeField(slot, kind, given);
  return isStock ? framed(slot, kind, write) : write();
}

function wholeField(slot: Slot, kind: string, given: Attributes): Html {
  const input = inputMarkup(slot, given, true);
  if (kind === 'hidden') return input;
  const parts = {
    label: labelMarkup(slot, {}),
    input,
    hint: hintMarkup(slot),
    errors: errorsMarkup(slot, {}),
  };
  const template = overrideOf(slot, 'fields');
  if (template) return render(slot, template, { parts });
  const { style } = slot.form.rendering.host;
  const isBox = isCheckbox(slot, input);
  const wrapper = attributes({ class: isBox ? style.checkField : style.field });
  const control = isBox ? html`${input} ${parts.label}` : html`${parts.label} ${input}`;
  return html`<div${wrapper}>${control}${parts.hint}${parts.errors}</div>`;
}

export function inputMarkup(slot: Slot, given: Attributes, hasHint = false): Html {
  const { form, field, type, path } = slot;
  form.shown?.add(path);
  const id = idOf(slot);
  const isInvalid = messagesOf(slot).length > 0;
  const { invalid } = form.rendering.host.style;
  const required = form.method === 'post' && isRequired(field, type);
  // With no spread and no `delete`, which are slow in V8.
  const own: Attributes = Object.assign({ name: path, id, required }, limitsOf(field));
  if (isInvalid && invalid) own.class = invalid;
  if (isInvalid) own['aria-invalid'] = 'true';
  if (hasHint) own['aria-describedby'] = (field.display.hint ? `${id}-hint ` : '') + `${id}-error`;
  const template = overrideOf(slot, 'editors');
  const name = slot.as ?? kindOf(slot);
  const editor = EDITORS.get(name);
  if (!template && editor) return html`${editor(slot, own, given)}${originalMark(slot)}`;
  const file = template ?? form.rendering.lookup.require('editor', `editors/${name}`);
  const model = { attributes: attributes(mergeAttributes(own, given)) };
  const markup = withOptions(slot, (options) => render(slot, file, { ...model, options }));
  return html`${markup}${originalMark(slot)}`;
}

export function labelMarkup(slot: Slot, given: Attributes): Html {
  const { style } = slot.form.rendering.host;
  const base = { for: idOf(slot), class: isCheckbox(slot) ? style.checkLabel : style.label };
  const all = attributes(mergeAttributes(base, given));
  const template = overrideOf(slot, 'labels');
  if (template) return render(slot, template, { attributes: all });
  return html`<label${all}>${slot.label}</label>`;
}

export function hintMarkup(slot: Slot): Html | undefined {
  const { hint } = slot.field.display;
  if (!hint) return undefined;
  const own = { id: `${idOf(slot)}-hint`, class: slot.form.rendering.host.style.hint };
  return html`<small${attributes(own)}>${slot.form.rendering.translate(hint)}</small>`;
}

/** Written even when empty, as the browser script fills it. */
export function errorsMarkup(slot: Slot, given: Attributes): Html {
  const className = slot.form.rendering.host.style.error;
  const own = { id: `${idOf(slot)}-error`, class: className, 'data-error-for': slot.path };
  return html`<small${attributes(mergeAttributes(own, given))}>${messagesOf(slot).join(' ')}</small>`;
}

/** Carries a value that the input cannot hold exactly. */
export function originalMark(slot: Slot): Html | undefined {
  const { form, field, parent, value } = slot;
  if (form.method === 'get' || slot.type !== field.type || isSecret(slot)) return undefined;
  const { codec } = form.rendering.host;
  const original = parent?.typed
    ? memberOf(memberOf(parent.typed.input, MARKS.was), field.name)
    : isLossy(value, field, codec) && originalOf(value, codec);
  if (typeof original !== 'string') return undefined;
  return hidden(memberPath(parent?.path ?? '', `${MARKS.was}.${field.name}`), original);
}

function isSecret(slot: Slot): boolean {
  return slot.as === 'password' || isPassword(slot.field);
}

function isCheckbox(slot: Slot, input?: Html): boolean {
  return (slot.as ?? kindOf(slot)) === 'checkbox' && !input?.toHTML().startsWith('<select');
}

function messagesOf(slot: Slot): readonly string[] {
  return errorsOf(slot, slot.type.kind === 'list' && kindOf(slot) !== 'list');
}

function render(slot: Slot, template: ViewFile, more: object): Html {
  const { form, field, type, path, label } = slot;
  const errors = messagesOf(slot);
  const value = isSecret(slot) ? '' : textOf(slot);
  const model = {
    name: path,
    id: idOf(slot),
    label,
    value,
    checked: isTicked(value),
    hint: field.display.hint && form.rendering.translate(field.display.hint),
    required: isRequired(field, type),
    invalid: errors.length > 0,
    errors,
    ...more,
  };
  return new Html(form.rendering.template(template, model));
}
