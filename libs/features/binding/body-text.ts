import { BadRequestException, UnsupportedMediaTypeException } from '@nestjs/common';
import { parse as parseContentType } from 'content-type';
import { isUtf8 } from 'node:buffer';
import type { IncomingMessage } from 'node:http';
import { promisify } from 'node:util';
import { brotliDecompress, gunzip, inflate } from 'node:zlib';
import { readBytes, tooLarge } from './bytes.js';

type Expand = (bytes: Buffer, options: { maxOutputLength: number }) => Promise<Buffer>;

const CHARSETS = ['utf-8', 'iso-8859-1', 'us-ascii'];
const CODINGS = new Map<string, Expand>([
  ['gzip', promisify(gunzip)],
  ['deflate', promisify(inflate)],
  ['br', promisify(brotliDecompress)],
]);

export function charsetOf({ headers: { 'content-type': type = '' } }: IncomingMessage): string {
  const charset = type.includes(';') ? parseContentType(type).parameters.charset : undefined;
  return charset?.toLowerCase().replace(/^utf8$/, 'utf-8') ?? 'utf-8';
}

/** The limit holds for a compressed body both as it is sent and once it is expanded. */
export async function readText(request: IncomingMessage, limit: number): Promise<string> {
  const coding = request.headers['content-encoding']?.toLowerCase() || 'identity';
  const charset = charsetOf(request);
  if (coding !== 'identity' && !CODINGS.has(coding)) throw unsupported('content encoding', coding);
  if (!CHARSETS.includes(charset)) throw unsupported('character set', charset);
  const sent = await readBytes(request, limit);
  const bytes = coding === 'identity' ? sent : await expand(sent, coding, limit);
  // Where Nest's `rawBody` option puts it, for guards that check a signature.
  Object.assign(request, { rawBody: bytes });
  if (charset !== 'utf-8') return new TextDecoder(charset).decode(bytes);
  if (!isUtf8(bytes)) throw new BadRequestException('The body is not encoded as UTF-8.');
  const text = bytes.toString();
  return text.startsWith('\uFEFF') ? text.slice(1) : text;
}

async function expand(bytes: Buffer, coding: string, limit: number): Promise<Buffer> {
  try {
    return await CODINGS.get(coding)!(bytes, { maxOutputLength: Math.min(limit, 2 ** 31) });
  } catch (error) {
    throw (error as { code?: string }).code === 'ERR_BUFFER_TOO_LARGE'
      ? tooLarge('The expanded body is', limit)
      : new BadRequestException(`The body is not valid ${coding}.`);
  }
}

function unsupported(what: string, name: string): UnsupportedMediaTypeException {
  return new UnsupportedMediaTypeException(
    `The ${what} ${name.slice(0, 100)} is not supported here. Send plain UTF-8.`,
  );
}
