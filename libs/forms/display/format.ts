import { type Field, findRule, isDay, type ValueType } from '../../fields/index.js';
import { escape, Html, html, type Rendering } from '../../views/index.js';
import { isPassword } from '../conventions.js';
import type { FormPage } from '../form-page.js';
import { dateFormat, numberFormat } from './intl-formats.js';
import { type Shown, typeOfValue } from './shown.js';

/** A value as people read it, in the page's language. */
export function format(
  { value, field, type }: Shown,
  rendering: Rendering,
  currency?: unknown,
): unknown {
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

export function numbersOf(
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

export function lines(text: string): Html {
  const markup = escape(text);
  return new Html(text.includes('\n') ? markup.replace(/\r?\n/g, '<br>') : markup);
}
