// What the stock and the raw server share to write the pages that ours writes.
import { parseCookie } from 'cookie';

export const VIEWS = import.meta.dirname;

const whole = new Intl.NumberFormat('en');
const money = new Intl.NumberFormat('en', { minimumFractionDigits: 2 });

export const helpers: Record<string, (value: number) => string> = {
  number: (value) => whole.format(value),
  money: (value) => money.format(value),
};

export function tracksPage(items: object[], total: number, page: number, pageSize: number): object {
  const last = Math.ceil(total / pageSize);
  const to = (number: number, text: unknown, rel?: string): object => ({
    href: `/tracks?pageSize=${pageSize}&page=${number}`,
    text,
    rel,
    isCurrent: number === page,
  });
  const pager = page > 1 ? [to(page - 1, 'Previous', 'prev')] : [];
  let shown = 0;
  for (const number of [1, page - 2, page - 1, page, page + 1, page + 2, last]) {
    if (number <= shown || number > last) continue;
    if (number > shown + 1) pager.push({});
    pager.push(to((shown = number), number));
  }
  if (page < last) pager.push(to(page + 1, 'Next', 'next'));
  return { title: 'Tracks', items, total, pageSize, pager };
}

export function supplierPage(supplier: object, cookie: string): object {
  return { title: 'Edit supplier', supplier, token: parseCookie(cookie).csrf };
}
