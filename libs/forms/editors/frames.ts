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

const newFrames = (): WeakMap<Field, Frame> => new WeakMap();

/**
 * Writes a field with a built-in editor once, and from then on only puts its value in. The caller
 * rules out errors, attributes and the app's own templates.
 */
export function framed(slot: Slot, editor: string, write: () => Html): Html {
  const { field, form, label } = slot;
  const isSimple = slot.path === field.name && !slot.parent?.typed && typeof label === 'string';
  const pattern = isSimple && /^(text|number)$/.test(slot.type.kind) && PLAIN_VALUES[editor];
  const value = pattern ? textOf(slot) : '';
  if (!pattern || !pattern.test(value)) return write();
  const { method, idPrefix, rendering } = form;
  const frames = rendering.lookup.memoOf(framed, newFrames);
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
