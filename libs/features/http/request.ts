import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';

/** What the requests of Express, Fastify and Nest's Node adapter have in common. */
export interface HttpRequest {
  readonly method: string;
  readonly url: string;
  readonly originalUrl?: string;
  readonly headers: IncomingHttpHeaders;
  readonly params?: Record<string, unknown>;
  readonly body?: unknown;
  readonly rawBody?: Buffer;
  readonly raw?: IncomingMessage;
}

export function rawOf(request: HttpRequest): IncomingMessage {
  return request.raw ?? (request as unknown as IncomingMessage);
}

export function requestOf(response: object): HttpRequest {
  const { request, req } = response as { request?: HttpRequest; req: HttpRequest };
  return request ?? req;
}

export function pathOf(request: HttpRequest): string {
  return (request.originalUrl ?? request.url).split('?', 1)[0];
}

export function searchOf(request: HttpRequest): string {
  const url = request.originalUrl ?? request.url;
  return url.includes('?') ? url.slice(url.indexOf('?') + 1) : '';
}

/** Believing a proxy's header here can only make cookies stricter. */
export function isHttps(request: HttpRequest): boolean {
  const forwarded = String(request.headers['x-forwarded-proto'] ?? '');
  return /^\s*https/i.test(forwarded) || 'encrypted' in (rawOf(request).socket ?? {});
}

export function isFromScript({ headers }: HttpRequest): boolean {
  return headers['x-requested-with'] === 'XMLHttpRequest';
}
