import type { AbstractHttpAdapter } from '@nestjs/core';
import { parseCookie, stringifySetCookie } from 'cookie';
import type { Timings } from '../../common/index.js';
import type { FieldErrors, Translations } from '../../mediator/index.js';
import type { Variant } from '../../views/index.js';
import type { Route } from '../routing/slice.js';
import { type HttpRequest, isHttps, requestOf } from './request.js';

/** A form that is shown again. */
export interface PostedForm {
  readonly typed: object;
  readonly errors: FieldErrors;
}

const EXCHANGE = Symbol('Exchange');

/** One request and its response, and what the steps between them pass on. */
export class Exchange {
  route?: Route;
  query?: object;
  command?: object;
  /** What the route decided to answer with, where that is more than a model. */
  outcome?: object;
  postedForm?: PostedForm;
  /** A REST result that needs no conversion to be JSON. */
  plainJson?: unknown;
  /** Spells field errors as the client spelled the fields. */
  toWire?: (errors: FieldErrors) => FieldErrors;
  variant?: Promise<Variant>;
  translations?: Translations;
  /** In development alone. */
  timings?: Timings;
  readonly keptParameters: string[] = [];
  private cookies?: Record<string, string | undefined>;

  private constructor(
    private readonly adapter: AbstractHttpAdapter,
    readonly request: HttpRequest,
    readonly response: object,
  ) {}

  static of(
    adapter: AbstractHttpAdapter,
    response: object,
    request = requestOf(response),
  ): Exchange {
    const holder = response as { [EXCHANGE]?: Exchange };
    return (holder[EXCHANGE] ??= new Exchange(adapter, request, response));
  }

  get status(): number {
    return (this.response as { statusCode: number }).statusCode;
  }

  set status(status: number) {
    this.adapter.status(this.response, status);
  }

  get isAnswered(): boolean {
    return Boolean(this.adapter.isHeadersSent(this.response));
  }

  header(name: string): unknown {
    return this.adapter.getHeader(this.response, name);
  }

  setHeader(name: string, value: string): void {
    this.adapter.setHeader(this.response, name, value);
  }

  appendHeader(name: string, value: string): void {
    this.adapter.appendHeader(this.response, name, value);
  }

  /** Tells caches that the answer depends on a header of the request. */
  vary(name: string): void {
    const before = String(this.header('Vary') ?? '');
    const isListed =
      before !== '' &&
      before
        .toLowerCase()
        .split(/\s*,\s*/)
        .includes(name.toLowerCase());
    if (!isListed) this.setHeader('Vary', before ? `${before}, ${name}` : name);
  }

  /** On HTTPS the name has the `__Host-` prefix, so that a sibling domain cannot plant it. */
  cookie(name: string): string | undefined {
    return this.request.headers.cookie && this.plainCookie(this.cookieName(name));
  }

  plainCookie(name: string): string | undefined {
    return (this.cookies ??= parseCookie(this.request.headers.cookie ?? ''))[name];
  }

  /** With no `maxAge` it lasts until the browser closes. */
  setCookie(name: string, value: string, maxAge?: number): void {
    this.setPlainCookie(this.cookieName(name), value, maxAge);
  }

  setPlainCookie(name: string, value: string, maxAge?: number): void {
    const secure = isHttps(this.request);
    const options = { path: '/', httpOnly: true, sameSite: 'lax', secure, maxAge } as const;
    this.appendHeader('Set-Cookie', stringifySetCookie({ name, value, ...options }));
  }

  /** The answer is for this visitor alone, so no shared cache may keep it. */
  keepPrivate(): void {
    if (!this.header('Cache-Control')) this.setHeader('Cache-Control', 'private, no-cache');
  }

  /** Runs `work`, and counts its steps towards this request's timings. */
  timed<T>(work: () => T): T {
    return this.timings ? this.timings.run(work) : work();
  }

  send(body?: unknown, type?: string): void {
    if (this.timings) this.appendHeader('Server-Timing', this.timings.toHeader());
    if (type) this.setHeader('Content-Type', type);
    void this.adapter.reply(this.response, body);
  }

  private cookieName(name: string): string {
    return isHttps(this.request) ? `__Host-${name}` : name;
  }
}
