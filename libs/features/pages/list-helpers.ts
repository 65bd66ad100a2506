import { isRecord } from '../../common/index.js';
import { labelFor } from '../../fields/index.js';
import {
  attributes,
  type Helper,
  type HelperCall,
  type Html,
  html,
  mergeAttributes,
} from '../../views/index.js';
import { pageOf } from './link-helpers.js';

function sortLink(call: HelperCall): Html {
  const page = pageOf(call);
  const { by, ...given } = call.options;
  const key = String(by ?? call.args[0]);
  const current = page.current('sort');
  const order = current === key ? 'ascending' : current === `-${key}` ? 'descending' : undefined;
  const href = page.urlWith({
    sort: order === 'ascending' ? `-${key}` : key,
    page: undefined,
    cursor: undefined,
  });
  const arrow =
    order &&
    html` <span role="img" aria-label="${call.rendering.translate(order)}">${order === 'ascending' ? '▲' : '▼'}</span>`;
  const text = by === undefined ? call.rendering.translate(labelFor(key)) : call.args[0];
  return html`<a${attributes({ href, 'data-sort': order, ...given })}>${text}${arrow}</a>`;
}

/** A link of the pager: the page's number or cursor, and its text. With neither, a gap. */
interface Step {
  readonly to?: Record<string, string>;
  readonly text?: number;
  readonly rel?: 'prev' | 'next';
  readonly isCurrent?: boolean;
}

function stepsOf(model: unknown): Step[] {
  const { page, pageCount, hasNext, nextCursor, previousCursor } = isRecord(model) ? model : {};
  if (nextCursor !== undefined) {
    const cursors = [
      ['prev', previousCursor],
      ['next', nextCursor],
    ] as const;
    return cursors.flatMap(([rel, cursor]) =>
      cursor ? { to: { cursor: String(cursor) }, rel } : [],
    );
  }
  if (typeof page !== 'number' || (typeof pageCount !== 'number' && hasNext === undefined)) {
    throw new Error('The pager takes a page of results, as in {{pager this}}.');
  }
  const isCounted = typeof pageCount === 'number';
  const last = isCounted ? pageCount : page + Number(hasNext);
  if (last <= 1 && page <= 1) return [];
  const to = (number: number): Step['to'] => ({ page: String(number) });
  const steps: Step[] =
    page > 1 ? [{ to: to(Math.max(1, Math.min(page - 1, last))), rel: 'prev' }] : [];
  let shown = 0;
  for (const number of isCounted ? [1, page - 2, page - 1, page, page + 1, page + 2, last] : []) {
    if (number <= shown || number > last) continue;
    if (number > shown + 1) steps.push({});
    steps.push({ to: to(number), text: (shown = number), isCurrent: number === page });
  }
  if (page < last) steps.push({ to: to(page + 1), rel: 'next' });
  return steps;
}

function pager(call: HelperCall): Html | undefined {
  const { rendering } = call;
  const context = pageOf(call);
  const { style } = context;
  const items = stepsOf(call.args[0]).map(({ to, text, rel, isCurrent }) => {
    const item = attributes({
      class: (isCurrent ? style.pagerCurrent : undefined) ?? style.pagerItem,
    });
    if (!to) return html`<li${item}><span${attributes({ class: style.pagerLink })}>…</span></li>`;
    const href = context.urlWith(to);
    const own = attributes({
      href,
      rel,
      class: style.pagerLink,
      'aria-current': isCurrent && 'page',
    });
    return html`<li${item}><a${own}>${text ?? rendering.translate(rel === 'prev' ? 'Previous' : 'Next')}</a></li>`;
  });
  if (items.length === 0) return undefined;
  const own = attributes(
    mergeAttributes({ 'aria-label': rendering.translate('Pages') }, call.options),
  );
  return html`<nav${own}><ul${attributes({ class: style.pager })}>${items}</ul></nav>`;
}

export const listHelpers: Record<string, Helper> = {
  sortLink: { call: sortLink },
  pager: { call: pager },
};
