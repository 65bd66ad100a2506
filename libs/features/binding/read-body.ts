import {
  BadRequestException,
  PayloadTooLargeException,
  UnsupportedMediaTypeException,
} from '@nestjs/common';
import { parse as parseContentType } from 'content-type';
import type { IncomingMessage } from 'node:http';
import getRawBody from 'raw-body';
import { isRecord } from '../../common/index.js';
import { type HttpRequest, rawOf } from '../http/request.js';
import type { Limits } from '../options.js';
import { parsePairs, toTree } from './form-tree.js';
import type { Layer } from './message-binder.js';
import { readMultipart } from './multipart.js';

export const URLENCODED = 'application/x-www-form-urlencoded';
export const MULTIPART = 'multipart/form-data';

/** Forms that were read before routing: what they held, or why that failed. */
export const earlyBodies = new WeakMap<object, Promise<object>>();

export function mediaTypeOf({ headers }: Pick<HttpRequest, 'headers'>): string {
  const type = headers['content-type'] ?? '';
  const end = type.indexOf(';');
  return (end < 0 ? type : type.slice(0, end)).trim().toLowerCase();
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
  const type = mediaTypeOf(request);
  const isRead = raw.readableEnded || (request.body !== undefined && raw.readableDidRead !== false);
  const early = earlyBodies.get(raw);
  if (early ?? (type === URLENCODED || type === MULTIPART)) {
    const read = type === URLENCODED ? readUrlencoded : readMultipartTree;
    const input = await (early ?? (isRead ? request.body : read(raw, limits)));
    return { source: 'form', input };
  }
  const { 'content-length': length = '0', 'transfer-encoding': chunked } = request.headers;
  if (length === '0' && !chunked) return { source: 'json', input: {} };
  if (type !== 'application/json' && !/^application\/[\w.-]+\+json$/.test(type)) {
    const sent = type ? `is ${type.slice(0, 100)}` : 'has no Content-Type';
    throw new UnsupportedMediaTypeException(`The body ${sent}. Send application/json or a form.`);
  }
  const input = isRead ? request.body : parseJson(await readText(raw, limits));
  if (listName !== undefined) {
    if (Array.isArray(input)) return { source: 'json', input: { [listName]: input } };
    throw new BadRequestException('The body must be a JSON array.');
  }
  if (!isRecord(input)) throw new BadRequestException('The body must be a JSON object.');
  return { source: 'json', input };
}

export async function readUrlencoded(request: IncomingMessage, limits: Limits): Promise<object> {
  const text = await readText(request, limits);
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

function charsetOf({ headers }: IncomingMessage): string {
  const { charset = 'utf-8' } = parseContentType(headers['content-type'] ?? '').parameters;
  return charset.toLowerCase().replace(/^utf8$/, 'utf-8');
}

async function readText(request: IncomingMessage, { formSize }: Limits): Promise<string> {
  const { 'content-encoding': coding = 'identity', 'content-length': length } = request.headers;
  const charset = charsetOf(request);
  if (coding !== 'identity' || !['utf-8', 'iso-8859-1', 'us-ascii'].includes(charset)) {
    const what = coding === 'identity' ? `character set ${charset}` : `content encoding ${coding}`;
    throw new UnsupportedMediaTypeException(`The ${what} is not supported here. Send plain UTF-8.`);
  }
  const bytes = await getRawBody(request, { limit: formSize, length }).catch((error: unknown) => {
    request.resume();
    throw (error as { status?: number }).status === 413
      ? new PayloadTooLargeException(`The body is larger than the limit of ${formSize} bytes.`)
      : new BadRequestException('The body was cut short.');
  });
  // Where Nest's `rawBody` option puts it, for guards that check a signature.
  Object.assign(request, { rawBody: bytes });
  try {
    return new TextDecoder(charset, { fatal: true }).decode(bytes);
  } catch {
    throw new BadRequestException('The body is not encoded as UTF-8.');
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new BadRequestException(`The body is not valid JSON: ${(error as Error).message}`);
  }
}
