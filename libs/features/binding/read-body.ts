import { BadRequestException, UnsupportedMediaTypeException } from '@nestjs/common';
import type { IncomingMessage } from 'node:http';
import { isRecord } from '../../common/index.js';
import { type HttpRequest, rawOf } from '../http/request.js';
import type { Limits } from '../options.js';
import { charsetOf, readText } from './body-text.js';
import { parsePairs, toTree } from './form-tree.js';
import { parseJson } from './json-text.js';
import type { Layer } from './message-binder.js';
import { readMultipart } from './multipart.js';

export const URLENCODED = 'application/x-www-form-urlencoded';
export const MULTIPART = 'multipart/form-data';

/** Bodies that were read before routing: their media type, and what they held or why that failed. */
export const earlyBodies = new WeakMap<object, { type: string; input: Promise<unknown> }>();

export function mediaTypeOf({ headers }: Pick<HttpRequest, 'headers'>): string {
  const type = headers['content-type'] ?? '';
  const end = type.indexOf(';');
  return (end < 0 ? type : type.slice(0, end)).trim().toLowerCase();
}

/** As the client sent it, also if the header has since been hidden from the app's parser. */
export function sentTypeOf(request: HttpRequest): string {
  return earlyBodies.get(rawOf(request))?.type ?? mediaTypeOf(request);
}

export function hasBody({ headers }: Pick<HttpRequest, 'headers'>): boolean {
  return (headers['content-length'] ?? '0') !== '0' || headers['transfer-encoding'] !== undefined;
}

export function isJson(type: string): boolean {
  return type === 'application/json' || /^application\/[\w.-]+\+json$/.test(type);
}

/**
 * The request's form or JSON, from the app's own parser if that has read it. With `listName`, the
 * JSON is an array, and is given under that name.
 */
export async function readBody(
  request: HttpRequest,
  limits: Limits,
  listName?: string,
): Promise<Layer> {
  const raw = rawOf(request);
  const type = sentTypeOf(request);
  const isRead = raw.readableEnded || (request.body !== undefined && raw.readableDidRead !== false);
  const early = earlyBodies.get(raw);
  // The app's middleware may have changed the body since, as one that trims text does.
  const parsed = early?.input.then((input) => (isJson(type) ? request.body : input));
  if (type === URLENCODED || type === MULTIPART) {
    const read = type === URLENCODED ? readUrlencoded : readMultipartTree;
    const input = await (parsed ?? (isRead ? request.body : read(raw, limits)));
    return { source: 'form', input };
  }
  if (!early && !hasBody(request)) return { source: 'json', input: {} };
  if (!isJson(type)) {
    const sent = type ? `is ${type.slice(0, 100)}` : 'has no Content-Type';
    throw new UnsupportedMediaTypeException(`The body ${sent}. Send application/json or a form.`);
  }
  const input = await (parsed ?? (isRead ? request.body : readJson(raw, limits)));
  if (listName !== undefined) {
    if (Array.isArray(input)) return { source: 'json', input: { [listName]: input } };
    throw new BadRequestException('The body must be a JSON array.');
  }
  if (!isRecord(input)) throw new BadRequestException('The body must be a JSON object.');
  return { source: 'json', input };
}

export async function readUrlencoded(request: IncomingMessage, limits: Limits): Promise<object> {
  const text = await readText(request, limits.bodySize);
  if (/^\s*(\{\s*["}]|\[\s*\{)/.test(text)) {
    throw new UnsupportedMediaTypeException(
      `The body is JSON, but its Content-Type is ${URLENCODED}. Send application/json.`,
    );
  }
  return toTree(parsePairs(text, limits, charsetOf(request) === 'iso-8859-1'), limits);
}

async function readMultipartTree(request: IncomingMessage, limits: Limits): Promise<object> {
  return toTree(await readMultipart(request, limits), limits);
}

export async function readJson(request: IncomingMessage, limits: Limits): Promise<unknown> {
  return parseJson(await readText(request, limits.bodySize), limits);
}
