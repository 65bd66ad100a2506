import type { ValueType } from '../../fields/index.js';
import { exactNumber, type Reader, readerOf, readInstant } from '../schema/readers.js';
import { declaredClassOf, isNumeric, valueTypeOf } from '../schema/value-kind.js';
import type { Expression } from './expressions.js';

/** How to read an expression into a field of type `wanted`, and what the field then holds. */
export function readingOf(
  { kind, column }: Expression,
  wanted: ValueType,
): { read: Reader; type: ValueType } {
  const declared = declaredClassOf(wanted);
  if (column) {
    const read = column.readerAs(declared);
    if (kind === 'day' && wanted.kind === 'instant') {
      return { read: orNull((raw) => new Date(read(raw) as string)), type: wanted };
    }
    if (kind === 'instant' && wanted.kind === 'isoText') {
      return { read: orNull((raw) => (read(raw) as Date).toISOString()), type: wanted };
    }
    return { read, type: column.valueTypeAs(declared) };
  }
  if (isNumeric(kind)) {
    const isWhole = kind === 'integer' || kind === 'bigint';
    if (declared === BigInt) return { read: orNull((raw) => BigInt(raw as string)), type: wanted };
    if (declared !== String) {
      return { read: orNull(exactNumber), type: { kind: 'number', integer: isWhole || undefined } };
    }
    const read: Reader = (raw) => String(typeof raw === 'number' ? exactNumber(raw) : raw);
    return { read: orNull(read), type: { kind: 'digits' } };
  }
  const read = kind === 'instant' ? readInstant : (readerOf(kind, declared) ?? ((raw) => raw));
  return { read: orNull(read), type: valueTypeOf(kind, declared) };
}

function orNull(read: Reader): Reader {
  return (raw) => (raw == null ? null : read(raw));
}
