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
  const href = page.urlWith({ sort: order === 'ascending' ? `-${key}` : key, page: undefined });
  const arrow =
    order &&
    html` <span role="img" aria-label="${call.rendering.translate(order)}">${order === 'ascending' ? '▲' : '▼'}</span>`;
  const text = by === undefined ? call.rendering.translate(labelFor(key)) : call.args[0];
  return html`<a${attributes({ href, 'data-sort': order, ...given })}>${text}${arrow}</a>`;
}

function pager(call: HelperCall): Html | undefined {
  const context = pageOf(call);
  const { style } = context;
  const [model] = call.args;
  if (!isRecord(model) || typeof model.page !== 'number' || typeof model.pageCount !== 'number') {
    throw new Error('The pager takes a page of results, as in {{pager this}}.');
  }
  const { page, pageCount } = model;
  if (pageCount <= 1 && page <= 1) return undefined;

  const item = (content: Html, className = style.pagerItem): Html =>
    html`<li${attributes({ class: className })}>${content}</li>`;
  const to = (number: number, text: unknown, rel?: string): Html => {
    const isCurrent = number === page && !rel;
    const href = context.urlWith({ page: String(number) });
    const own = { href, rel, class: style.pagerLink, 'aria-current': isCurrent && 'page' };
    return item(html`<a${attributes(own)}>${text}</a>`, isCurrent ? style.pagerCurrent : undefined);
  };
  const gap = item(html`<span${attributes({ class: style.pagerLink })}>…</span>`);
  const numbers = [...new Set([1, page - 2, page - 1, page, page + 1, page + 2, pageCount])]
    .filter((number) => number >= 1 && number <= pageCount)
    .sort((a, b) => a - b);
  const items = [
    page > 1 &&
      to(Math.max(1, Math.min(page - 1, pageCount)), call.rendering.translate('Previous'), 'prev'),
    numbers.map((number, index) => [
      index > 0 && number > numbers[index - 1] + 1 && gap,
      to(number, number),
    ]),
    page < pageCount && to(page + 1, call.rendering.translate('Next'), 'next'),
  ];
  const own = attributes(
    mergeAttributes({ 'aria-label': call.rendering.translate('Pages') }, call.options),
  );
  return html`<nav${own}><ul${attributes({ class: style.pager })}>${items}</ul></nav>`;
}

export const listHelpers: Record<string, Helper> = {
  sortLink: { call: sortLink },
  pager: { call: pager },
};
