import type { AbstractHttpAdapter } from '@nestjs/core';
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { type HttpRequest, pathOf } from '../http/request.js';
import type { Limits } from '../options.js';
import type { RouteTable } from '../routing/route-table.js';
import {
  earlyBodies,
  hasBody,
  isJson,
  mediaTypeOf,
  readJson,
  readUrlencoded,
  URLENCODED,
} from './read-body.js';

type FastifyRequest = HttpRequest & { raw: IncomingMessage };

interface Fastify {
  addHook(
    name: 'preParsing',
    hook: (request: FastifyRequest, reply: unknown, payload: unknown, done: () => void) => void,
  ): void;
  addHook(
    name: 'preValidation',
    hook: (request: FastifyRequest, reply: unknown, done: () => void) => void,
  ): void;
}

const BODY_HEADERS = ['content-type', 'content-length', 'transfer-encoding'];

/**
 * Reads the forms and the JSON that are sent to slices before the app's parser can. That one has
 * limits and errors of its own, and closes up list indexes, which moves a tick to another row.
 */
export function readBodiesFirst(
  adapter: AbstractHttpAdapter,
  table: RouteTable,
  limits: Limits,
): void {
  const isForSlice = (request: HttpRequest): boolean =>
    request.method !== 'GET' && table.match(request.method, pathOf(request))?.route !== undefined;
  const read = (request: HttpRequest, raw: IncomingMessage, next: () => void): void => {
    const type = mediaTypeOf(raw);
    const body = (type === URLENCODED ? readUrlencoded : readJson)(raw, limits);
    earlyBodies.set(raw, { type, input: body });
    // A failure waits for the route, so that the app's middleware and guards still come first.
    const passOver = (): object => {
      // Or the app's parser would try what is left.
      if (adapter.getType() !== 'fastify') delete raw.headers['content-type'];
      return {};
    };
    void body.catch(passOver).then((input) => {
      Object.assign(request, { body: input, rawBody: (raw as HttpRequest).rawBody });
      next();
    });
  };

  if (adapter.getType() !== 'fastify') {
    adapter.use((request: IncomingMessage & HttpRequest, _response: unknown, next: () => void) => {
      const isOurs = hasText(request) && !request.readableEnded && isForSlice(request);
      return isOurs ? read(request, request, next) : next();
    });
    return;
  }

  // Fastify parses every body, or refuses it. It passes over a request that seems to have none.
  const hidden = new WeakMap<object, IncomingHttpHeaders>();
  const fastify = adapter.getInstance<Fastify>();
  fastify.addHook('preParsing', (request, _reply, _payload, done) => {
    const { raw } = request;
    if (mediaTypeOf(raw) === '' || !isForSlice(request)) return done();
    const hide = (): void => {
      hidden.set(raw, { ...raw.headers });
      for (const name of BODY_HEADERS) delete raw.headers[name];
      done();
    };
    return hasText(raw) ? read(request, raw, hide) : hide();
  });
  fastify.addHook('preValidation', ({ raw }, _reply, done) => {
    Object.assign(raw.headers, hidden.get(raw));
    done();
  });
}

function hasText(request: IncomingMessage): boolean {
  const type = mediaTypeOf(request);
  return type === URLENCODED || (isJson(type) && hasBody(request));
}
