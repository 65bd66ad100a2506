import type { Fragment, Rendering } from '../../views/index.js';
import type { Exchange } from '../http/exchange.js';
import type { HttpRequest } from '../http/request.js';
import type { PageContext } from './page-context.js';

export function isFromHtmx({ headers }: HttpRequest): boolean {
  return headers['hx-request'] === 'true';
}

/** A boosted link and the back button ask through htmx too, but for a whole page. */
export function wantsPart(request: HttpRequest): boolean {
  const { headers } = request;
  return (
    isFromHtmx(request) &&
    !headers['hx-boosted'] &&
    !headers['hx-history-restore-request'] &&
    headers['hx-request-type'] !== 'full'
  );
}

/** What of a view answers htmx: the fragment that it targets, or else the likeliest part. */
export function partOf(
  view: string,
  { state, host }: Rendering<PageContext>,
  exchange: Exchange,
): string {
  // htmx 2 sends the target's id, and htmx 4 `tag#id`.
  const target = String(exchange.request.headers['hx-target'] ?? '').replace(/^\w*#/, '');
  const form = host.postedMarkup;
  let part: Fragment | undefined = state.fragments.get(target);
  if (form !== undefined && !part?.markup.includes(form)) {
    // Its target was chosen for a success. The errors belong where the form is.
    exchange.setHeader('HX-Retarget', 'closest form');
    exchange.setHeader('HX-Reswap', 'outerHTML');
    part = { markup: form, assets: [] };
  }
  part ??= state.fragments.values().next().value;
  if (!part) return view;
  state.narrowTo(part);
  return part.markup;
}
