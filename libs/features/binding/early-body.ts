import type { AbstractHttpAdapter } from '@nestjs/core';
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { type HttpRequest, pathOf } from '../http/request.js';
import type { Limits } from '../options.js';
import type { RouteTable } from '../routing/route-table.js';
import { earlyBodies, mediaTypeOf, readUrlencoded, URLENCODED } from './read-body.js';

type Hook = (
  request: HttpRequest & { raw: IncomingMessage },
  reply: unknown,
  done: () => void,
) => void;

const BODY_HEADERS = ['content-type', 'content-length', 'transfer-encoding'];

/**
 * Reads the forms that are posted to slices before the app's parser can. That one closes up
 * list indexes, which moves a tick to another row, and stops at 1,000 fields.
 */
export function readFormsFirst(
  adapter: AbstractHttpAdapter,
  table: RouteTable,
  limits: Limits,
): void {
  const isForSlice = (request: HttpRequest): boolean =>
    request.method !== 'GET' && table.match(request.method, pathOf(request))?.route !== undefined;
  const read = (request: HttpRequest, raw: IncomingMessage, next: () => void): void => {
    const body = readUrlencoded(raw, limits);
    earlyBodies.set(raw, body);
    // A failure waits for the route, so that the app's middleware and guards still come first.
    const passOver = (): object => {
      delete raw.headers['content-type']; // Or the app's parser would try what is left.
      return {};
    };
    void body.catch(passOver).then((tree) => {
      Object.assign(request, { body: tree, rawBody: (raw as HttpRequest).rawBody });
      next();
    });
  };

  if (adapter.getType() !== 'fastify') {
    adapter.use((request: IncomingMessage & HttpRequest, _response: unknown, next: () => void) => {
      const isOurs =
        mediaTypeOf(request) === URLENCODED && !request.readableEnded && isForSlice(request);
      return isOurs ? read(request, request, next) : next();
    });
    return;
  }

  // Fastify parses every body, or refuses it. It passes over a request that seems to have none.
  const hidden = new WeakMap<object, IncomingHttpHeaders>();
  const fastify = adapter.getInstance<{ addHook(name: string, hook: Hook): void }>();
  fastify.addHook('onRequest', (request, _reply, done) => {
    const { raw } = request;
    const type = mediaTypeOf(raw);
    if (type === '' || type === 'application/json' || !isForSlice(request)) return done();
    const hide = (): void => {
      hidden.set(raw, { ...raw.headers });
      for (const name of BODY_HEADERS) delete raw.headers[name];
      done();
    };
    return type === URLENCODED ? read(request, raw, hide) : hide();
  });
  fastify.addHook('preValidation', ({ raw }, _reply, done) => {
    Object.assign(raw.headers, hidden.get(raw));
    done();
  });
}
