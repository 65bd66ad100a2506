import { ForbiddenException, Injectable } from '@nestjs/common';
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { didYouMean } from '../../common/index.js';
import { CSRF_FIELD, memberOf } from '../../forms/index.js';
import { MULTIPART, sentTypeOf, URLENCODED } from '../binding/read-body.js';
import type { Route, Slice } from '../routing/slice.js';
import { Settings } from '../settings.js';
import type { Exchange } from './exchange.js';
import { FROM_ANOTHER_SITE } from './refusals.js';
import { type HttpRequest, isFromScript } from './request.js';

const COOKIE = 'csrf';
const TOKEN = /^[\w-]{43}$/;
const SIMPLE_TYPES = ['', URLENCODED, MULTIPART, 'text/plain'];

/** Refuses requests that another site made a browser send. */
@Injectable()
export class Forgery {
  private readonly issued = new WeakMap<Exchange, string>();

  constructor(private readonly settings: Settings) {}

  /** The token for a form, which also sets its cookie if the visitor has none. */
  tokenFor(exchange: Exchange): string {
    exchange.keepPrivate();
    let token = this.issued.get(exchange) ?? exchange.cookie(COOKIE);
    if (token && TOKEN.test(token)) return token;
    this.issued.set(exchange, (token = randomBytes(32).toString('base64url')));
    exchange.setCookie(COOKIE, token);
    return token;
  }

  checkOrigin(route: Route, request: HttpRequest): void {
    if (route.face === 'api' && needsPreflight(request)) return; // The app's CORS rules decide.
    if (this.isFromTrustedOrigin(request) || this.isExcluded(route)) return;
    const { origin, 'sec-fetch-site': site } = request.headers;
    throw new ForbiddenException(
      origin === 'null' && !site
        ? 'This request hides the site that it came from, so it was refused. A page with "Referrer-Policy: no-referrer" does that; "same-origin" does not.'
        : FROM_ANOTHER_SITE,
    );
  }

  /** True too for a client that is no browser, and so names no origin. */
  isFromTrustedOrigin(request: HttpRequest): boolean {
    const { origin, 'sec-fetch-site': site } = request.headers;
    const isOwn = site
      ? site === 'same-origin' || site === 'none'
      : !origin || isOwnOrigin(request);
    return isOwn || this.settings.trustedOrigins.has(origin ?? '');
  }

  checkToken(route: Route, exchange: Exchange, body: unknown): void {
    const expected = exchange.cookie(COOKIE) ?? '';
    const [given] = [memberOf(body, CSRF_FIELD) ?? exchange.request.headers['x-csrf-token']].flat();
    const sent = typeof given === 'string' ? given : '';
    const isValid =
      TOKEN.test(expected) &&
      TOKEN.test(sent) &&
      timingSafeEqual(Buffer.from(expected), Buffer.from(sent));
    if (isValid || this.isExcluded(route)) return;
    throw new ForbiddenException(
      `The form's ${CSRF_FIELD} token is missing or out of date. Allow cookies, reload the page and try again.`,
    );
  }

  /** An exclusion that matches nothing is a slip that would show only in production. */
  problems(slices: readonly Slice[]): string[] {
    const known = slices.flatMap(({ folder, routes }) => [
      folder,
      ...routes.flatMap(({ paths }) => paths),
    ]);
    return this.settings.csrfExclude
      .filter((entry) => !known.includes(entry) && !known.includes(`/${entry}`))
      .map(
        (entry) =>
          `The option csrf.exclude names "${entry}", which is no slice's folder or route.${didYouMean(entry, known)}`,
      );
  }

  private isExcluded({ slice, paths }: Route): boolean {
    return this.settings.csrfExclude.some(
      (entry) => entry === slice.folder || paths.includes(entry) || paths.includes(`/${entry}`),
    );
  }
}

function needsPreflight(request: HttpRequest): boolean {
  return (
    request.method !== 'POST' ||
    !SIMPLE_TYPES.includes(sentTypeOf(request)) ||
    isFromScript(request) ||
    // A browser adds Basic credentials by itself, but never these.
    /^Bearer /i.test(request.headers.authorization ?? '')
  );
}

function isOwnOrigin({ headers }: HttpRequest): boolean {
  const host = URL.canParse(headers.origin!) ? new URL(headers.origin!).host : undefined;
  const forwarded = String(headers['x-forwarded-host'] ?? '').split(',', 1)[0];
  return [headers.host ?? headers[':authority'], forwarded].some((own) => own && own === host);
}
