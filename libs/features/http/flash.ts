import type { Exchange } from './exchange.js';

const COOKIE = 'flash';
// Browsers drop a cookie of more than 4,096 bytes, and base64 adds a third.
const MAX_BYTES = 2800;

export function setFlash(exchange: Exchange, text: string): void {
  const bytes = new Uint8Array(MAX_BYTES);
  const { read, written } = new TextEncoder().encodeInto(text, bytes);
  const kept = Buffer.concat([
    bytes.subarray(0, written),
    Buffer.from(read < text.length ? '…' : ''),
  ]);
  exchange.setCookie(COOKIE, kept.toString('base64url'), 60);
}

/** The message, which no later page will show. */
export function takeFlash(exchange: Exchange): string | undefined {
  const value = exchange.cookie(COOKIE);
  if (!value) return undefined;
  exchange.setCookie(COOKIE, '', 0);
  exchange.keepPrivate();
  return Buffer.from(value, 'base64url').toString();
}
