import type { AbstractHttpAdapter } from '@nestjs/core';
import { parseCookie, stringifySetCookie } from 'cookie';
import type { FieldErrors } from '../../mediator/index.js';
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

  /** On HTTPS the name has the `__Host-` prefix, so that a sibling domain cannot plant it. */
  cookie(name: string): string | undefined {
    const { cookie } = this.request.headers;
    return cookie && (this.cookies ??= parseCookie(cookie))[this.cookieName(name)];
  }

  /** With no `maxAge` it lasts until the browser closes. */
  setCookie(name: string, value: string, maxAge?: number): void {
    const secure = isHttps(this.request);
    const options = { path: '/', httpOnly: true, sameSite: 'lax', secure, maxAge } as const;
    this.appendHeader(
      'Set-Cookie',
      stringifySetCookie({ name: this.cookieName(name), value, ...options }),
    );
  }

  /** The answer is for this visitor alone, so no shared cache may keep it. */
  keepPrivate(): void {
    if (!this.header('Cache-Control')) this.setHeader('Cache-Control', 'private, no-cache');
  }

  send(body?: unknown, type?: string): void {
    if (type) this.setHeader('Content-Type', type);
    void this.adapter.reply(this.response, body);
  }

  private cookieName(name: string): string {
    return isHttps(this.request) ? `__Host-${name}` : name;
  }
}
