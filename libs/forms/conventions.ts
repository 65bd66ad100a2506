import { memoized } from '../common/index.js';
import { type Field, findRule, type ValueType } from '../fields/index.js';
import type { Attributes } from '../views/index.js';
import { isMultiSelect } from './values/round-trip.js';

const BY_KIND: Partial<Record<ValueType['kind'], string>> = {
  boolean: 'checkbox',
  enum: 'select',
  number: 'number',
  digits: 'digits',
  bigint: 'digits',
  day: 'date',
  isoText: 'date',
  time: 'time',
  instant: 'datetime',
  file: 'file',
  json: 'textarea',
};

/** A rule says more than a name, so all rules are tried first. */
const FOR_TEXT: [editor: string, rules: string[], name: RegExp][] = [
  ['email', ['isEmail'], /e_?mail(_?address)?$/i],
  ['url', ['isUrl'], /(^url|Url|URL|[wW]ebsite|[hH]omepage)$/],
  ['tel', ['isPhoneNumber', 'isMobilePhone'], /(phone(_?number)?|mobile|fax)$/i],
  ['color', ['isHexColor'], /^$/],
  ['textarea', [], /(notes?|description|comments?|remarks?|^body|^bio|^message|^content)$/i],
];

// A form asks these several times for each input.
export const isPassword = memoized((field: Field) => {
  if (field.display.as) return field.display.as === 'password';
  const isNamed = /pass(word|phrase)/i.test(field.name) && field.type.kind === 'text';
  return isNamed || findRule(field, 'isStrongPassword') !== undefined;
});

const ownEditor = memoized((field: Field) => findEditor(field, field.type));

/** The editor for a value that is not made of others. */
export function editorFor(field: Field, type: ValueType): string {
  return type === field.type ? ownEditor(field) : findEditor(field, type);
}

function findEditor(field: Field, type: ValueType): string {
  if (field.choices || isMultiSelect(field, type)) return 'select';
  if (type.kind === 'list' && type.item.kind === 'file') return 'file';
  if (field.name === 'id' || field.name === 'version') return 'hidden';
  if (findRule(field, 'isMoney')) return 'money';
  if (type.kind !== 'text') return BY_KIND[type.kind] ?? 'text';
  if (isPassword(field)) return 'password';
  const [editor] =
    FOR_TEXT.find(([, rules]) => findRule(field, ...rules)) ??
    FOR_TEXT.find(([, , name]) => name.test(field.name)) ??
    [];
  return editor ?? (Number(limitsOf(field).maxlength) > 255 ? 'textarea' : 'text');
}

export function isRequired(field: Field, type: ValueType): boolean {
  if (field.optional) return false;
  if (type.kind === 'boolean') return findRule(field, 'equals')?.constraints[0] === true;
  if (type.kind === 'list') {
    const least = findRule(field, 'arrayMinSize')?.constraints[0];
    return findRule(field, 'arrayNotEmpty') !== undefined || Number(least) > 0;
  }
  return type === field.type ? field.refusesEmpty : type.kind !== 'text';
}

/** The rules that a browser can check before it posts. */
export const limitsOf = memoized((field: Field): Readonly<Attributes> => {
  const limits: Attributes = {};
  for (const { name, constraints } of field.rules) {
    const [first, second] = constraints;
    if (name === 'minLength' || name === 'isLength') limits.minlength = first || undefined;
    if (name === 'maxLength') limits.maxlength = first;
    if (name === 'isLength') limits.maxlength = second;
    if (name === 'min' || name === 'max') limits[name] = first;
    if (name === 'fileType') limits.accept = (first as string[]).join(',');
    if (name === 'matches' && first instanceof RegExp && !second) limits.pattern = patternOf(first);
  }
  return limits;
});

/** A browser anchors a pattern and reads it with the `v` flag, so not each one carries over. */
function patternOf({ source, flags }: RegExp): string | undefined {
  if (/[^u]/.test(flags) || !/^\^[^|]*\$$/.test(source)) return undefined;
  try {
    return new RegExp(source, 'v').source;
  } catch {
    return undefined;
  }
}
