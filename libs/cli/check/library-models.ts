import { OPEN, type Value, withFields } from '../code/values.js';
import type { Session } from './session.js';

function record(label: string, fields: Record<string, Value>): Value {
  return withFields({ label }, Object.entries(fields));
}

/** What `@` reads. With no request, `given` takes the place of the app's layout data. */
export function pageData({ values, extensions }: Session, given?: Value): Value {
  const { text, markup } = values;
  const added = given ? [given] : extensions.layoutData;
  const own = { lang: text, path: text, variant: OPEN, title: markup, body: markup, flash: markup };
  return withFields(values.either(added), Object.entries(own));
}

export function errorModel({ values: { text, number } }: Session): Value {
  const fields = { status: number, title: text, detail: text, errors: OPEN, debug: OPEN };
  return record("The error view's model", fields);
}

/** The models of the templates that replace a form's markup, by their folder's name. */
export function editorModels({ values: { text, boolean, markup } }: Session): Map<string, Value> {
  const field = {
    ...{ name: text, id: text, label: text, value: text, hint: text, errors: OPEN },
    ...{ checked: boolean, required: boolean, invalid: boolean },
  };
  const parts = record('"parts"', { label: markup, input: markup, hint: markup, errors: markup });
  return new Map([
    ['editors', record("An editor's model", { ...field, attributes: markup, options: OPEN })],
    ['labels', record("A label's model", { ...field, attributes: markup })],
    ['fields', record("A wrapper's model", { ...field, parts })],
    // It also has the helper's options, whatever they are.
    ['displays', OPEN],
  ]);
}
