import { isRecord } from '../../common/index.js';
import { labelFor } from '../../fields/index.js';
import {
  attributes,
  type Helper,
  type HelperCall,
  Html,
  html,
  mergeAttributes,
} from '../../views/index.js';
import { type PageContext, takeParameters } from './page-context.js';

function pageOf({ rendering }: HelperCall): PageContext {
  return rendering.host as PageContext;
}

function targetName(name: unknown): string {
  if (typeof name === 'string') return name;
  throw new Error('Name the slice by its folder, as in to="users/index".');
}

function link(call: HelperCall): Html {
  const { to, ...options } = call.options;
  const target = pageOf(call).targets.get(targetName(to));
  const href = target.url(takeParameters(options, target));
  const content = call.block ? new Html(call.block()) : call.args[0];
  return html`<a href="${href}"${attributes(options)}>${content}</a>`;
}

function url(call: HelperCall): string {
  const { to = call.args[0], ...params } = call.options;
  const target = pageOf(call).targets.get(targetName(to));
  target.verify(Object.keys(params));
  return target.url(params);
}

function sortLink(call: HelperCall): Html {
  const page = pageOf(call);
  const { by, ...given } = call.options;
  const key = String(by ?? call.args[0]);
  const current = page.current('sort');
  const order = current === key ? 'ascending' : current === `-${key}` ? 'descending' : undefined;
  const href = page.urlWith({ sort: order === 'ascending' ? `-${key}` : key, page: undefined });
  const arrow =
    order &&
    html` <span role="img" aria-label="${order}">${order === 'ascending' ? '▲' : '▼'}</span>`;
  const text = by === undefined ? labelFor(key) : call.args[0];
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
    page > 1 && to(Math.max(1, Math.min(page - 1, pageCount)), 'Previous', 'prev'),
    numbers.map((number, index) => [
      index > 0 && number > numbers[index - 1] + 1 && gap,
      to(number, number),
    ]),
    page < pageCount && to(page + 1, 'Next', 'next'),
  ];
  const own = attributes(mergeAttributes({ 'aria-label': 'Pages' }, call.options));
  return html`<nav${own}><ul${attributes({ class: style.pager })}>${items}</ul></nav>`;
}

export const linkHelpers: Record<string, Helper> = {
  link: { call: link },
  url: { call: url },
  sortLink: { call: sortLink },
  pager: { call: pager },
};
