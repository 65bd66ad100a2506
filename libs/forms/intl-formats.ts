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
