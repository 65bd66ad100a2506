import type { Field } from '../../fields/index.js';
import { escape, Html } from '../../views/index.js';
import type { Slot } from '../form-page.js';
import { textOf } from '../slots.js';

/** A field's markup around its value, and all else that it was written from. */
interface Frame {
  readonly before: string;
  readonly after: string;
  readonly label: string;
  readonly method: string;
  readonly idPrefix: string;
}

/** The values for which an editor's markup differs in the value alone. */
const PLAIN_VALUES: Partial<Record<string, RegExp>> = {
  text: /^\S.*$/,
  number: /^-?\d+(\.\d+)?$/,
  money: /^-?\d+(\.\d+)?$/,
};

const VALUE = ' value="';

/** A ticked box has other markup than an unticked one, so each field has room for two. */
const newFrames = (): WeakMap<Field, Frame>[] => [new WeakMap(), new WeakMap()];

/**
 * Writes a field with a built-in editor once, and from then on only puts its value in. The caller
 * rules out errors, attributes and the app's own templates.
 */
export function framed(slot: Slot, editor: string, write: () => Html): Html {
  const { field, form, label } = slot;
  const value = plainValueOf(slot, editor);
  if (value === undefined) return write();
  const { method, idPrefix, rendering } = form;
  const frames = rendering.lookup.memoOf(framed, newFrames)[Number(slot.value === true)];
  const frame = frames.get(field);
  if (frame?.label === label && frame.method === method && frame.idPrefix === idPrefix) {
    return new Html(frame.before + escape(value) + frame.after);
  }
  const written = write();
  const markup = written.toHTML();
  const start = markup.indexOf(VALUE) + VALUE.length;
  const [before, after] = [markup.slice(0, start), markup.slice(markup.indexOf('"', start))];
  frames.set(field, { before, after, label, method, idPrefix });
  return written;
}

/** The input's `value`, if a frame can hold it. */
function plainValueOf(slot: Slot, editor: string): string | undefined {
  const { field, form, label, parent, path, type } = slot;
  if (path !== field.name || parent?.typed || typeof label !== 'string') return undefined;
  if (editor === 'checkbox')
    return form.method === 'post' && typeof slot.value === 'boolean' ? 'true' : undefined;
  const pattern = (type.kind === 'text' || type.kind === 'number') && PLAIN_VALUES[editor];
  if (!pattern) return undefined;
  const value = textOf(slot);
  return pattern.test(value) ? value : undefined;
}
