import { fieldAt, type Shape, splitPath } from '../fields/index.js';
import { type FormInput, type FormTree, isTree, itemsOf, MARKS } from './values/form-input.js';

/** The name of the buttons that add, remove and move the rows of a list. */
export const ROW_BUTTON = MARKS.pressed;

/**
 * Does to a posted form what the browser script would have done to the page.
 * False if no such button was pressed.
 */
export function applyRowAction(form: FormTree, shape: Shape): boolean {
  const pressed = form[ROW_BUTTON];
  if (typeof pressed !== 'string') return false;
  const [, action, path = ''] = /^(add|remove|up|down):(.+)$/.exec(pressed) ?? [];
  const segments = splitPath(path);
  const index = action === 'add' ? undefined : Number(segments.pop());
  const name = segments.at(-1);
  const listPath = segments.map((segment) => `[${segment}]`).join('');
  if (name === undefined || fieldAt(shape, listPath)?.type.kind !== 'list') return true;

  const owner = segments.slice(0, -1).reduce<FormTree>((tree, key) => {
    const inner = tree[key];
    return isTree(inner) ? inner : (tree[key] = Object.create(null) as FormTree);
  }, form);
  const items = itemsOf(owner[name]);
  const rows = items.map(([, row]) => row as FormInput);
  const from = items.findIndex(([posted]) => posted === index);
  if (action === 'add') {
    rows.push({ [MARKS.fresh]: 'true' });
  } else if (from >= 0) {
    const [row] = rows.splice(from, 1);
    if (action !== 'remove') rows.splice(Math.max(0, from + (action === 'up' ? -1 : 1)), 0, row);
  }
  owner[name] = Object.fromEntries(rows.entries());
  return true;
}
