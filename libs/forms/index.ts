import { fileURLToPath } from 'node:url';

export { isPassword } from './conventions.js';
export { displayHelpers } from './display-helpers.js';
export { EDITORS } from './editors/inputs.js';
export { CSRF_FIELD, formHelpers } from './form-helpers.js';
export type { FormPage, FormSource } from './form-page.js';
export { applyRowAction } from './row-actions.js';
export { FORM_STYLES, type FormStyle } from './styles.js';
export { Binder, boundTypeOf, type ValueBinder } from './values/binder.decorator.js';
export {
  decodeKey,
  encodeKey,
  type FormTree,
  isIndex,
  isTree,
  itemsOf,
  MARKS,
  memberOf,
} from './values/form-input.js';
export { Refusal } from './values/refusal.js';
export { lookOf } from './values/round-trip.js';
export { isStorable, isTicked, ValueCodec } from './values/value-codec.js';

/** Holds the browser script. */
export const FORM_ASSETS = fileURLToPath(new URL('defaults', import.meta.url));
