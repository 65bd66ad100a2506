import type { ValueKind } from './value-kind.js';

/** Turns what a driver returns, which is never null here, into a JavaScript value. */
export type Reader = (raw: unknown) => unknown;

/** The reader that gives one type on each database, for the kinds where drivers differ. */
export function readerOf(kind: ValueKind, declared: unknown, scale?: number): Reader | undefined {
  switch (kind) {
    case 'integer':
    case 'float':
      return declared === String ? String : Number;
    case 'bigint':
      if (declared === BigInt) return (raw) => BigInt(raw as string);
      return declared === Number ? exactNumber : String;
    case 'decimal':
      if (declared !== String) return declared === Number ? Number : losslessNumber;
      return (raw) => (typeof raw === 'number' && scale != null ? raw.toFixed(scale) : String(raw));
    case 'boolean':
      return (raw) => Boolean(Number(raw));
    case 'day':
    case 'text':
    case 'uuid':
      return String;
    default:
      return undefined;
  }
}

/** A number, or its digits as text if a number would lose some. */
export function exactNumber(raw: unknown): number | string {
  const value = Number(raw);
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER && /^-?\d+$/.test(String(raw))) return String(raw);
  // SQLite computes in binary, where three times 0.99 is 2.9699999999999998.
  return Number.isInteger(value) ? value : Number(value.toPrecision(15));
}

/** A number keeps 15 digits for sure. A decimal with more stays text. */
function losslessNumber(raw: unknown): number | string {
  const isLong =
    typeof raw === 'string' && raw.length > 15 && raw.replace(/^[-0.]+|\.|[0.]+$/g, '').length > 15;
  return isLong ? raw : Number(raw);
}

/** A time that SQL computed. SQLite gives it as text, in UTC. */
export function readInstant(raw: unknown): Date {
  if (raw instanceof Date) return raw;
  return new Date(String(raw).replace(/^(\S+) ([\d:.]+)$/, '$1T$2Z'));
}
