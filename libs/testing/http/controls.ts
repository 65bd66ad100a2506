import type { CheerioAPI } from 'cheerio';

/** An element of a page. */
export type Tag = Extract<ReturnType<CheerioAPI>[number], { attribs: object }>;

export type FormValue = string | number | bigint | boolean | File | null;

const BUTTON_TYPES = ['submit', 'button', 'reset', 'image'];

export function typeOf({ tagName, attribs }: Tag): string {
  if (tagName === 'select' || tagName === 'textarea') return tagName;
  return attribs.type?.toLowerCase() ?? (tagName === 'button' ? 'submit' : 'text');
}

export function isField(control: Tag): boolean {
  return Boolean(control.attribs.name) && !BUTTON_TYPES.includes(typeOf(control));
}

/** What a person, or a screen reader, calls it. */
export function namesOf($: CheerioAPI, tag: Tag): string[] {
  const text = tag.tagName === 'input' ? tag.attribs.value : $(tag).text();
  return [text, tag.attribs['aria-label']].flatMap((name) => tidy(name ?? '') || []);
}

export function tidy(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}

/** What a browser sends for the controls of one name, once `given`, if any, is entered in them. */
export function valuesOf(
  $: CheerioAPI,
  controls: readonly Tag[],
  given?: FormValue | readonly FormValue[],
): (string | File)[] {
  if (given === undefined) return controls.flatMap((control) => untouched($, control));
  const shown = controls.filter((control) => typeOf(control) !== 'hidden');
  const values = [given].flat().filter((value) => value !== null);
  if (shown.length === 0) return values.map(textOf);
  // Such as the "false" in front of a checkbox.
  const hidden = controls.filter((control) => !shown.includes(control));
  return [...hidden.flatMap((control) => untouched($, control)), ...entered($, shown, values)];
}

function untouched($: CheerioAPI, control: Tag): (string | File)[] {
  const { attribs } = control;
  switch (typeOf(control)) {
    case 'select': {
      const options = $(control).find('option').toArray();
      const chosen = options.filter((option) => 'selected' in option.attribs);
      const one = chosen.at(-1) ?? options.find((option) => !('disabled' in option.attribs));
      return ('multiple' in attribs ? chosen : one ? [one] : [])
        .filter((option) => !('disabled' in option.attribs))
        .map((option) => choiceOf($, option));
    }
    case 'checkbox':
    case 'radio':
      return 'checked' in attribs ? [choiceOf($, control)] : [];
    case 'file':
      return [];
    case 'textarea':
      return [$(control).text()];
    case 'hidden':
      return [attribs.value ?? ''];
    default:
      return [(attribs.value ?? '').replace(/[\r\n]/g, '')];
  }
}

function entered($: CheerioAPI, controls: readonly Tag[], values: FormValue[]): (string | File)[] {
  const [first] = controls;
  const type = typeOf(first);
  const { name } = first.attribs;
  if (type === 'checkbox' && controls.length === 1 && typeof values[0] === 'boolean') {
    return values[0] ? [choiceOf($, first)] : [];
  }
  if (values.length > 1 && controls.length === 1 && !('multiple' in first.attribs)) {
    throw new Error(`The field "${name}" takes one value, and ${values.length} were given.`);
  }
  if (type === 'file') {
    if (values.every((value) => value instanceof File)) return values;
    throw new Error(`The field "${name}" takes a File.`);
  }
  if (type === 'checkbox' || type === 'radio') return values.map((v) => pick($, name, controls, v));
  if (type !== 'select') return values.length > 0 ? values.map(textOf) : [''];
  const options = $(first).find('option:not([disabled])').toArray();
  const wanted = values.length > 0 || 'multiple' in first.attribs ? values : [''];
  return wanted.map((value) => pick($, name, options, value));
}

function pick($: CheerioAPI, name: string, choices: readonly Tag[], value: FormValue): string {
  const text = textOf(value);
  const found =
    choices.find((choice) => choiceOf($, choice) === text) ??
    choices.find((choice) => namesOf($, choice).includes(text));
  if (found) return choiceOf($, found);
  const offered = choices.slice(0, 20).map((choice) => JSON.stringify(choiceOf($, choice)));
  throw new Error(`The field "${name}" does not offer "${text}". It offers ${offered.join(', ')}.`);
}

function choiceOf($: CheerioAPI, choice: Tag): string {
  return choice.attribs.value ?? (choice.tagName === 'option' ? tidy($(choice).text()) : 'on');
}

function textOf(value: FormValue): string {
  return value instanceof File ? value.name : String(value);
}
