import type { CheerioAPI } from 'cheerio';
import { didYouMean } from '../../common/index.js';
import { type FormValue, isField, namesOf, type Tag, typeOf, valuesOf } from './controls.js';

/**
 * What to enter, by the fields' names. A boolean ticks a box, a select takes an option's value or
 * its text, a list chooses several, and null empties a field.
 */
export type FormValues = Readonly<Record<string, FormValue | readonly FormValue[] | undefined>>;

/** Picks among a page's forms and buttons. */
export interface SubmitOptions {
  /** The text of the button to press. By default the form's first, as with the Enter key. */
  button?: string;
  /** A CSS selector for the form, or for a part of the page that holds it or the button. */
  within?: string;
}

export interface Submission {
  readonly url: URL;
  /** Absent for GET. */
  readonly body?: URLSearchParams | FormData;
}

interface Form {
  readonly tag: Tag;
  readonly fields: ReadonlyMap<string, Tag[]>;
  readonly buttons: readonly Tag[];
}

/** The request that a browser with scripts off would make. */
export function submissionOf(
  $: CheerioAPI,
  page: URL,
  values: FormValues,
  options: SubmitOptions,
): Submission {
  const { tag, fields, buttons } = pickForm($, page, Object.keys(values), options);
  const pressed: Record<string, string | undefined> = buttons[0]?.attribs ?? {};
  const setting = (name: string): string => pressed[`form${name}`] ?? tag.attribs[name] ?? '';
  const entries = [...fields].flatMap(([name, controls]) =>
    valuesOf($, controls, Object.hasOwn(values, name) ? values[name] : undefined).map(
      (value) => [name, value] as const,
    ),
  );
  if (pressed.name) entries.push([pressed.name, pressed.value ?? '']);

  const url = new URL(setting('action'), page);
  const isPost = setting('method').toLowerCase() === 'post';
  if (isPost && setting('enctype') === 'multipart/form-data') {
    const body = new FormData();
    for (const [name, value] of entries) body.append(name, value);
    return { url, body };
  }
  const body = new URLSearchParams();
  for (const [name, value] of entries) {
    body.append(name, value instanceof File ? value.name : value.replace(/\r\n?|\n/g, '\r\n'));
  }
  if (!isPost) url.search = body.toString();
  return isPost ? { url, body } : { url };
}

function pickForm($: CheerioAPI, page: URL, names: string[], options: SubmitOptions): Form {
  const { button, within } = options;
  const fail = (problem: string): never => {
    throw new Error(`The page ${page.pathname} has ${problem}`);
  };
  const isWithin = (tag: Tag): boolean => !within || $(tag).closest(within).length > 0;
  const all = formsOf($)
    .map((form) => ({ ...form, buttons: form.buttons.filter(isWithin) }))
    .filter(({ tag, buttons }) => isWithin(tag) || buttons.length > 0);
  if (all.length === 0) fail(within ? `no form within "${within}".` : 'no form.');
  const labels = [...new Set(all.flatMap((form) => form.buttons.flatMap((b) => namesOf($, b))))];
  const buttonList = `Its buttons are ${labels.map((label) => `"${label}"`).join(', ')}.`;

  let forms = all;
  if (button !== undefined) {
    const fits = (tag: Tag): boolean => namesOf($, tag).includes(button);
    forms = all
      .map((form) => ({ ...form, buttons: form.buttons.filter(fits) }))
      .filter(({ buttons }) => buttons.length > 0);
    if (forms.length === 0) fail(`no button "${button}". ${buttonList}`);
  }
  for (const name of names) {
    const known = forms.flatMap(({ fields }) => [...fields.keys()]);
    forms = forms.filter(({ fields }) => fields.has(name));
    if (forms.length === 0) fail(`no field "${name}" in that form.${didYouMean(name, known)}`);
  }
  // A layout often has a form too, to search or to sign out.
  const own = forms.filter(
    ({ tag }) => new URL(tag.attribs.action ?? '', page).pathname === page.pathname,
  );
  if (forms.length > 1 && own.length !== 1) {
    fail(`${forms.length} such forms. Pick one with the option button or within. ${buttonList}`);
  }
  return own[0] ?? forms[0];
}

function formsOf($: CheerioAPI): Form[] {
  const controls = $('input, select, textarea, button')
    .not('[disabled], fieldset[disabled] *')
    .toArray();
  return $('form')
    .toArray()
    .map((tag) => {
      const own = controls.filter((control) =>
        control.attribs.form ? control.attribs.form === tag.attribs.id : $.contains(tag, control),
      );
      const fields = new Map<string, Tag[]>();
      for (const control of own.filter(isField)) {
        const { name } = control.attribs;
        fields.set(name, [...(fields.get(name) ?? []), control]);
      }
      return { tag, fields, buttons: own.filter((control) => typeOf(control) === 'submit') };
    });
}
