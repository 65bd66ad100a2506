import { LRUCache } from 'lru-cache';

// Making a format takes far longer than using one.
const formats = new LRUCache<string, object>({ max: 500 });

function cached<T extends object>(key: string, make: () => T): T {
  let format = formats.get(key);
  if (!format) formats.set(key, (format = make()));
  return format as T;
}

/** With no zone, a day alone. */
export function dateFormat(locale: string, timeZone?: string): Intl.DateTimeFormat {
  const options: Intl.DateTimeFormatOptions = timeZone
    ? { dateStyle: 'medium', timeStyle: 'short', timeZone }
    : { dateStyle: 'medium', timeZone: 'UTC' };
  return cached(`date ${locale} ${timeZone}`, () => new Intl.DateTimeFormat(locale, options));
}

export function numberFormat(
  locale: string,
  decimals?: number,
  currency?: string,
): Intl.NumberFormat {
  return cached(`number ${locale} ${decimals} ${currency}`, () => {
    const minimumFractionDigits = decimals === undefined ? undefined : Math.min(decimals, 20);
    return new Intl.NumberFormat(locale, {
      ...(currency ? { style: 'currency', currency } : { maximumFractionDigits: 20 }),
      minimumFractionDigits,
    });
  });
}

const PROBES = [0, 7, 0.5, 123.456, 1234, 12345, 1234567.25, 123456789012];

/**
 * Writes what `format` writes, several times as fast for usual numbers. A format that differs
 * from the plain way on any probe, as one with other digits or a currency does, keeps its own.
 */
export function quickly(format: Intl.NumberFormat): (value: number) => string {
  const parts = format.formatToParts(1234567.5);
  const [group = '', point = ''] = ['group', 'decimal'].map(
    (type) => parts.find((part) => part.type === type)?.value,
  );
  const { minimumFractionDigits = 0 } = format.resolvedOptions();
  const plain = (value: number): string => {
    if (value !== 0 && !(value >= 0.01 && value < 1e12)) return format.format(value);
    const text = String(value);
    const dot = text.indexOf('.');
    const length = dot < 0 ? text.length : dot;
    let end = length % 3 || 3;
    let whole = text.slice(0, end);
    while (end < length) whole += group + text.slice(end, (end += 3));
    const fraction = text.slice(length + 1).padEnd(minimumFractionDigits, '0');
    return fraction === '' ? whole : whole + point + fraction;
  };
  const isPlain = PROBES.every((probe) => plain(probe) === format.format(probe));
  return isPlain ? plain : (value) => format.format(value);
}
