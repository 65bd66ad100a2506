import { bigintAsText, type Class } from '../../common/index.js';
import type { Links } from '../../features/index.js';
import { CookieJar } from './cookie-jar.js';
import type { Submission } from './form.js';
import { OpenedPage } from './opened-page.js';

const MAX_REDIRECTS = 20;

type HeaderValues = Readonly<Record<string, string>>;

/** What a REST call gave. */
export interface RestAnswer<Body = unknown> {
  readonly status: number;
  readonly headers: Headers;
  /** Parsed, if it is JSON; else the text, or `undefined` if there is none. */
  readonly body: Body;
}

/** The served app. */
export interface Site {
  readonly url: string;
  readonly links: () => Links;
}

/** Someone who uses the app over HTTP, with cookies of their own. */
export class Visitor {
  /** @internal */
  protected readonly jar = new CookieJar();

  /** @internal */
  constructor(
    /** @internal */ protected readonly site: Site,
    private readonly headers: HeaderValues = {},
  ) {}

  /**
   * Opens a page, by its path or by its slice's query or controller, and follows redirects.
   * @example
   * const page = await fixture.open(EditUserQuery, { id: 2 });
   */
  open(path: string): Promise<OpenedPage>;
  open<Target extends Class>(
    target: Target,
    params?: Partial<InstanceType<Target>>,
  ): Promise<OpenedPage>;
  async open(target: string | Class, params?: object): Promise<OpenedPage> {
    const { url, links } = this.site;
    const to = (): string => links().to(target as Class<{ id?: unknown }>, params);
    return this.navigate({ url: new URL(typeof target === 'string' ? target : to(), url) });
  }

  /**
   * Calls REST. As in the other verbs, an error's status is an answer and not an exception, and no
   * redirect is followed.
   * @example
   * const { status, body } = await fixture.get<UserDetails>('/api/users/2');
   */
  get<Body = unknown>(path: string, headers?: HeaderValues): Promise<RestAnswer<Body>> {
    return this.call('GET', path, undefined, headers);
  }

  /** Sends `body` as JSON, unless it is a `FormData`, a `URLSearchParams` or a `Blob`. */
  post<Body = unknown>(
    path: string,
    body?: unknown,
    headers?: HeaderValues,
  ): Promise<RestAnswer<Body>> {
    return this.call('POST', path, body, headers);
  }

  /** Like `post`. */
  put<Body = unknown>(
    path: string,
    body?: unknown,
    headers?: HeaderValues,
  ): Promise<RestAnswer<Body>> {
    return this.call('PUT', path, body, headers);
  }

  /** Like `post`. */
  patch<Body = unknown>(
    path: string,
    body?: unknown,
    headers?: HeaderValues,
  ): Promise<RestAnswer<Body>> {
    return this.call('PATCH', path, body, headers);
  }

  /** Like `post`. */
  delete<Body = unknown>(
    path: string,
    body?: unknown,
    headers?: HeaderValues,
  ): Promise<RestAnswer<Body>> {
    return this.call('DELETE', path, body, headers);
  }

  private async call<Body>(
    method: string,
    path: string,
    given: unknown,
    headers?: HeaderValues,
  ): Promise<RestAnswer<Body>> {
    const isRaw =
      given === undefined ||
      [FormData, URLSearchParams, Blob].some((type) => given instanceof type);
    const body = isRaw ? (given as Blob) : JSON.stringify(given, bigintAsText);
    const usual = {
      accept: 'application/json',
      ...(!isRaw && { 'content-type': 'application/json' }),
    };
    const response = await this.fetch(
      new URL(path, this.site.url),
      { method, body },
      usual,
      headers,
    );
    const text = (await response.text()) || undefined;
    const isJson = /[/+]json\b/.test(response.headers.get('content-type') ?? '');
    const parsed = (text && isJson ? JSON.parse(text) : text) as Body;
    return { status: response.status, headers: response.headers, body: parsed };
  }

  private async navigate({ url, body }: Submission, redirects = 0): Promise<OpenedPage> {
    const usual = { accept: 'text/html,*/*;q=0.8', ...(body && { origin: url.origin }) };
    const response = await this.fetch(url, { method: body ? 'POST' : 'GET', body }, usual);
    const html = await response.text();
    const { status, headers } = response;
    const location = status >= 300 && status < 400 ? headers.get('location') : null;
    const next = location === null ? undefined : new URL(location, url);
    // A redirect to another site is left for the test to look at.
    if (next?.origin !== url.origin) {
      return new OpenedPage(url, response, html, redirects > 0, (submission) =>
        this.navigate(submission),
      );
    }
    if (redirects === MAX_REDIRECTS) throw new Error(`${url.pathname} redirects without end.`);
    return this.navigate({ url: next, body: status >= 307 ? body : undefined }, redirects + 1);
  }

  private async fetch(
    url: URL,
    init: RequestInit,
    usual: HeaderValues,
    given: HeaderValues = {},
  ): Promise<Response> {
    if (url.origin !== this.site.url) {
      throw new Error(`${url.href} is not in the app. Give a path, such as /users.`);
    }
    const headers = new Headers(usual);
    for (const each of [this.headers, given]) {
      for (const [name, value] of Object.entries(each)) headers.set(name, value);
    }
    const cookie = [headers.get('cookie'), this.jar.headerFor(url)].filter(Boolean).join('; ');
    if (cookie) headers.set('cookie', cookie);
    const response = await fetch(url, { ...init, headers, redirect: 'manual' });
    this.jar.keep(response.headers.getSetCookie(), url);
    return response;
  }
}
