import type { Class } from '../common/index.js';
import type { Choice, Field, Shape, ValueType } from '../fields/index.js';
import type { Attributes, Rendering } from '../views/index.js';
import type { FormStyle } from './styles.js';
import type { ValueCodec } from './values/value-codec.js';

/** What the form helpers need from the page that they are on. */
export interface FormPage {
  readonly codec: ValueCodec;
  readonly style: FormStyle;

  /** Takes the options that pick the form's message out of `options`; the rest are attributes. */
  openForm(options: Attributes, self: unknown, location: string): FormSource;
  /** Notes the values that a select holds. What it returns is called once all selects have. */
  choices(query: Class, chosen: readonly string[]): () => Promise<Offer>;
  /** The object whose fields `{{field}}` names just now. */
  scope?: Scope;
  formCount: number;
  /** The form that is shown again, for a client that replaces it alone. */
  postedMarkup?: string;
}

/** What a select offers. */
export interface Offer {
  readonly choices: readonly Choice[];
  /** Where to search, if there are too many to list. `choices` then has only the chosen ones. */
  readonly searchUrl?: string;
}

/** One form's message and state. */
export interface FormSource {
  readonly method: 'get' | 'post';
  readonly action: string;
  readonly token?: string;
  readonly shape?: Shape;
  readonly values: unknown;
  /** What was posted, when the form is shown again. */
  readonly typed?: object;
  readonly errors: Readonly<Record<string, readonly string[]>>;
  /** Fields that a search form passes on unless it has inputs for them. */
  readonly carried?: readonly (readonly [name: string, text: string])[];
}

export interface Form extends FormSource {
  /** In front of each element's id, as a page may have several forms. */
  readonly idPrefix: string;
  readonly rendering: Rendering<FormPage>;
  hasRows: boolean;
  /** The paths of its inputs, if its command asks for them. */
  readonly shown?: Set<string>;
  /** The items of each list or dictionary that a template has named an item of. */
  lists?: Map<unknown, ReadonlyMap<string, unknown>>;
}

/** A value on a form: the model's, or what was typed. */
export interface Scope {
  readonly form: Form;
  readonly type: ValueType;
  readonly path: string;
  readonly value: unknown;
  /** Present if the form shows what was posted. */
  readonly typed?: { readonly input: unknown };
  readonly parent?: Scope;
}

export interface Slot extends Scope {
  readonly field: Field;
  readonly label: string;
  /** The editor that the template or `@Display` asks for. */
  readonly as?: string;
}
