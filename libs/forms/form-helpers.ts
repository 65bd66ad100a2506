import { distinctMessages } from '../fields/index.js';
import {
  type Attributes,
  attributes,
  DEFAULTS,
  escape,
  type Helper,
  type HelperCall,
  type Html,
  html,
  type Rendering,
} from '../views/index.js';
import { errorsMarkup, inputMarkup, labelMarkup } from './editors/field.js';
import { anyField, inScope } from './editors/groups.js';
import { hidden } from './editors/inputs.js';
import type { Form, FormPage, Scope, Slot } from './form-page.js';
import { slotAt } from './slots.js';
import { MARKS } from './values/form-input.js';

export const CSRF_FIELD = '_csrf';

function form({ options, self, block, file, rendering: given }: HelperCall): Html {
  if (!block) throw new Error('Write a form as a block: {{#form}}…{{/form}}.');
  const rendering = given as Rendering<FormPage>;
  const page = rendering.host;
  const { script = true, ...rest } = options;
  const source = page.openForm(rest, self, rendering.lookup.locationOf(file));
  const idPrefix = page.formCount++ === 0 ? '' : `form${page.formCount}-`;
  const shown = source.shape?.fields.has(MARKS.shown) ? new Set<string>() : undefined;
  // The spread comes last, as V8 is slow to add properties to a copy.
  const form: Form = { idPrefix, rendering, hasRows: false, shown, ...source };
  const { method, action, shape, token, typed } = form;
  const scope: Scope = {
    form,
    type: shape ? { kind: 'object', shape } : { kind: 'unknown' },
    path: '',
    value: form.values,
    typed: typed && { input: typed },
  };
  const content = inScope(scope, () => block());
  const markup = content.toHTML();

  if (method === 'get') {
    const carried = (form.carried ?? [])
      .filter(([name]) => !markup.includes(`name="${escape(name)}"`))
      .map(([name, text]) => hidden(name, text));
    return html`<form${attributes({ method, action, ...rest })}>${content}${carried}</form>`;
  }

  const isEnhanced = Boolean(script) && shape !== undefined;
  const asset = rendering.lookup.file(`${DEFAULTS}form.client.js`);
  if (isEnhanced && asset) rendering.state.addAsset(asset);
  const own: Attributes = {
    method,
    action,
    enctype: hasFile(shape) || markup.includes('type="file"') ? 'multipart/form-data' : undefined,
    'data-form': isEnhanced,
    'data-offline':
      isEnhanced && rendering.translate('The server could not be reached. Try again.'),
    'data-invalid-class': isEnhanced && page.style.invalid,
  };
  // Enter presses a form's first submit button, which must not be one that removes a row.
  const enter = form.hasRows && html`<input type="submit" hidden>`;
  const head = html`${token && hidden(CSRF_FIELD, token)}${enter}${shown && shownMark(shown, markup)}${summary(form)}`;
  const whole = html`<form${attributes(Object.assign(own, rest))}>${head}${content}</form>`;
  if (typed) page.postedMarkup ??= whole.toHTML();
  return whole;
}

/** Lets a handler tell an unticked box from one that the form does not have. */
function shownMark(written: ReadonlySet<string>, markup: string): Html {
  const byHand = [...markup.matchAll(/ (?:name|data-list)="([^"]+)"/g)].map(([, name]) => name);
  const paths = [...written, ...byHand].map((path) => path.replace(/\[[^\]]*\]/g, ''));
  return hidden(MARKS.shown, [...new Set(paths)].join(' '));
}

function hasFile(shape: Form['shape']): boolean {
  return [...(shape?.fields.values() ?? [])].some(({ type }) => type.kind === 'file');
}

function summary({ errors, rendering }: Form): Html {
  const items = distinctMessages(errors).map((text) => html`<li>${text}</li>`);
  const own = {
    class: rendering.host.style.summary,
    role: 'alert',
    tabindex: -1,
    'data-error-summary': true,
    hidden: items.length === 0,
  };
  return html`<div${attributes(own)}><ul>${items}</ul></div>`;
}

/** A helper that takes a field's name, and options that are mostly attributes. */
function fieldHelper(write: (slot: Slot, given: Attributes, call: HelperCall) => Html): Helper {
  return {
    call(call) {
      const { scope } = call.rendering.host as FormPage;
      const [name] = call.args;
      if (!scope) throw new Error('Form helpers work inside {{#form}}…{{/form}}.');
      if (typeof name !== 'string' || name === '') {
        throw new Error('Give the name of the field in quotes, as in {{field "email"}}.');
      }
      const slot = slotAt(scope, name);
      const { label: own, as = slot.as, ...given } = call.options;
      const label = typeof own === 'string' ? call.rendering.translate(own) : (own ?? slot.label);
      const isUsual = label === slot.label && as === slot.as;
      return write(isUsual ? slot : ({ ...slot, label, as } as Slot), given, call);
    },
  };
}

export const formHelpers: Record<string, Helper> = {
  form: { call: form, bare: 'block' },
  field: fieldHelper((slot, given, { block }) => anyField(slot, given, block)),
  input: fieldHelper((slot, given) => inputMarkup(slot, given)),
  label: fieldHelper(labelMarkup),
  errors: fieldHelper(errorsMarkup),
};
