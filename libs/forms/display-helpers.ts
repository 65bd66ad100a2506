import { type Class, didYouMean, isRecord } from '../common/index.js';
import {
  type Field,
  findRule,
  isDay,
  labelFor,
  shapeOf,
  splitPath,
  storedTypeOf,
  type ValueType,
} from '../fields/index.js';
import {
  escape,
  type Helper,
  type HelperCall,
  Html,
  html,
  type Lookup,
  type Rendering,
} from '../views/index.js';
import { editorFor, isPassword } from './conventions.js';
import type { FormPage } from './form-page.js';
import { dateFormat, numberFormat, quickly } from './intl-formats.js';
import { overrideFor } from './overrides.js';

interface Shown {
  readonly value: unknown;
  readonly field: Field;
  readonly type: ValueType;
}

const looseFields = new Map<string, Field>();

/** Stands in for a getter, or for a member of a plain object. */
function looseField(name: string): Field {
  const field: Field = looseFields.get(name) ?? {
    ...{ name, label: labelFor(name), type: { kind: 'unknown' }, rules: [], conditions: [] },
    ...{ optional: true, nullable: true, refusesEmpty: false, bound: false, display: {} },
  };
  if (looseFields.size < 10_000) looseFields.set(name, field);
  return field;
}

function fieldOf(owner: unknown, name: string): Field {
  const type = isRecord(owner) ? (owner.constructor as Class | undefined) : undefined;
  const isOwnClass = typeof type === 'function' && type !== Object;
  return (isOwnClass ? shapeOf(type).fields.get(name) : undefined) ?? looseField(name);
}

function locate({ self, args: [path] }: HelperCall): [owner: unknown, name: string] {
  const segments = splitPath(String(path));
  const name = segments.pop()!;
  return [segments.reduce((owner, key) => read(owner, key), self), name];
}

function read(owner: unknown, name: string): unknown {
  if (typeof owner !== 'object' || owner === null) return undefined;
  if (!(name in owner) || name in Object.prototype) {
    if (owner.constructor === Object || Array.isArray(owner)) return undefined;
    const advice = didYouMean(name, Object.keys(owner));
    throw new Error(`${owner.constructor?.name ?? 'The model'} has no field "${name}".${advice}`);
  }
  return (owner as Record<string, unknown>)[name];
}

function shown(call: HelperCall): Shown {
  const [first] = call.args;
  if (typeof first !== 'string') {
    return { value: first, field: looseField(''), type: typeOfValue(first) };
  }
  const [owner, name] = locate(call);
  const value = read(owner, name);
  const field = fieldOf(owner, name);
  return { value, field, type: knownType(owner, field) ?? typeOfValue(value) };
}

function knownType(owner: unknown, { name, rules, type }: Field): ValueType | undefined {
  if (rules.length > 0 && type.kind !== 'unknown') return type;
  return isRecord(owner) ? storedTypeOf(owner.constructor, name)?.type : undefined;
}

function typeOfValue(value: unknown): ValueType {
  if (typeof value === 'number' || typeof value === 'bigint') return { kind: 'number' };
  if (typeof value === 'boolean') return { kind: 'boolean' };
  if (value instanceof Date) return { kind: 'instant' };
  return { kind: isDay(value) ? 'day' : 'text' };
}

function format({ value, field, type }: Shown, rendering: Rendering, currency?: unknown): unknown {
  const { codec } = rendering.host as FormPage;
  const { locale } = rendering.lookup.variant;
  if (value == null) return '';
  if (isPassword(field)) return '••••••••';
  if (Array.isArray(value) || value instanceof Set) {
    const items = [...(value as unknown[])].map((item) => {
      const itemType = type.kind === 'list' ? type.item : typeOfValue(item);
      return format({ value: item, field, type: itemType }, rendering, currency);
    });
    return html`${items.flatMap((item, index) => (index > 0 ? [', ', item] : [item]))}`;
  }
  if (typeof value === 'boolean') return rendering.translate(value ? 'Yes' : 'No');
  if (type.kind === 'enum') {
    const label = type.members.find((member) => member.value === value)?.label;
    return label === undefined ? value : rendering.translate(label);
  }
  const text = codec.format(value);
  if (['day', 'instant', 'isoText'].includes(type.kind) && !Number.isNaN(Date.parse(text))) {
    const zone = type.kind === 'day' || isDay(text) ? undefined : codec.timeZone;
    return html`<time datetime="${text}">${dateFormat(locale, zone).format(new Date(text))}</time>`;
  }
  return numbersOf(field, type, locale, currency)?.format(text as `${number}`) ?? lines(text);
}

function numbersOf(
  field: Field,
  type: ValueType,
  locale: string,
  currency?: unknown,
): Intl.NumberFormat | undefined {
  const isNumber = ['number', 'digits', 'bigint'].includes(type.kind);
  const decimals = 'decimals' in type ? type.decimals : undefined;
  // Digits with no decimals may be a code, with zeros in front.
  const isCode = type.kind === 'digits' && decimals === undefined;
  if (!isNumber || isCode || /(^id|Id|[yY]ear)$/.test(field.name)) return undefined;
  const code = (currency ?? findRule(field, 'isMoney')?.constraints[1]) as string | undefined;
  return numberFormat(locale, decimals, code);
}

function lines(text: string): Html {
  const markup = escape(text);
  return new Html(markup.includes('\n') ? markup.replace(/\r?\n/g, '<br>') : markup);
}

/** What holds for each value of one class's field. */
interface Column {
  /** Null if its values have no one type, or something else shows them. */
  readonly holds: 'string' | 'number' | null;
  readonly numbers?: (value: number) => string;
}

const newColumns = (): Map<string, Column> => new Map();

/** A list shows the same fields in each row, so plain texts and numbers are planned once. */
function cell({ self, args: [name], options, rendering: { lookup } }: HelperCall): unknown {
  const owner = isRecord(self) ? self.constructor : undefined;
  if (typeof owner !== 'function' || typeof name !== 'string') return undefined;
  if (options.as !== undefined || options.currency !== undefined) return undefined;
  const columns = lookup.memoOf(owner, newColumns);
  let column = columns.get(name);
  if (!column) {
    const field = owner === Object ? undefined : shapeOf(owner as Class).fields.get(name);
    if (!field) return undefined;
    columns.set(name, (column = columnOf(field, knownType(self, field), lookup)));
  }
  const value = column.holds && (self as Record<string, unknown>)[name];
  if (value === null) return column.holds ? '' : undefined;
  if (typeof value !== column.holds) return undefined;
  // Adding 0 turns -0 into 0.
  return column.numbers
    ? new Html(escape(column.numbers((value as number) + 0)))
    : lines(String(value));
}

function columnOf(field: Field, type: ValueType | undefined, lookup: Lookup): Column {
  if ((type?.kind !== 'text' && type?.kind !== 'number') || isPassword(field))
    return { holds: null };
  const kind = editorFor(field, type);
  if (overrideFor(lookup, 'displays', field, field.type, kind, field.display.as))
    return { holds: null };
  const numbers = numbersOf(field, type, lookup.variant.locale);
  return {
    holds: type.kind === 'text' ? 'string' : 'number',
    numbers: numbers && quickly(numbers),
  };
}

export const displayHelpers: Record<string, Helper> = {
  display: {
    call(call) {
      const plain = cell(call);
      if (plain !== undefined) return plain;
      const { rendering, options } = call;
      const found = shown(call);
      const { value, field, type } = found;
      const text = format(found, rendering, options.currency);
      const as = (options.as as string | undefined) ?? field.display.as;
      const kind = editorFor(field, type);
      const template = overrideFor(rendering.lookup, 'displays', field, field.type, kind, as);
      if (!template) return text;
      const model = {
        ...options,
        name: field.name,
        label: rendering.translate(field.label),
        value,
        text,
      };
      return new Html(rendering.template(template, model));
    },
  },

  displayLabel: { call: (call) => call.rendering.translate(fieldOf(...locate(call)).label) },
};
