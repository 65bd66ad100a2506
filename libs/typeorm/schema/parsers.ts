import { isDay, isTimeOfDay } from '../../fields/index.js';
import type { ColumnMetadata, ValueKind } from './value-kind.js';

/** Stands for a value that no row of the column can hold. */
export const UNFIT = Symbol('unfit');

/** Brings a value, which is never null here, to its one spelling, or gives `UNFIT`. */
export type Parser = (value: unknown) => unknown;

const NUMBER = /^[+-]?(\d{1,400}(\.\d{0,400})?|\.\d{1,400})(e[+-]?\d{1,3})?$/i;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const DAY_IN_MS = 86_400_000;

export function isNumberLike(value: unknown): value is number | string | bigint {
  return typeof value !== 'object' && NUMBER.test(String(value)) && Number.isFinite(Number(value));
}

/** `bits` is the width of a whole number in this database. */
export function parserOf(kind: ValueKind, column: ColumnMetadata, bits: number): Parser {
  switch (kind) {
    case 'integer':
    case 'bigint':
      return wholeNumberParser(kind, BigInt(bits), column.unsigned);
    case 'decimal':
      return (value) => (isNumberLike(value) ? String(value) : UNFIT);
    case 'float': {
      const isSingle = column.type === 'real' || column.type === 'float4';
      return (value) => {
        const number = isNumberLike(value) ? Number(value) : NaN;
        const stored = isSingle ? Math.fround(number) : number;
        return Number.isFinite(stored) && (stored !== 0 || number === 0) ? number : UNFIT;
      };
    }
    case 'boolean':
      return (value) =>
        value === true || value === 1 ? 1 : value === false || value === 0 ? 0 : UNFIT;
    case 'text':
      return (value) =>
        typeof value === 'object' || String(value).includes('\0') ? UNFIT : String(value);
    case 'uuid':
      return (value) => (typeof value === 'string' && UUID.test(value) ? value : UNFIT);
    case 'enum':
      return (value) =>
        column.enum?.some((member) => String(member) === String(value)) ? String(value) : UNFIT;
    case 'day':
      return (value) => {
        const day = value instanceof Date ? dayOf(value, column) : String(value).split('T')[0];
        return isDay(day) ? day : UNFIT;
      };
    case 'time':
      return (value) => {
        const time = value instanceof Date ? value.toTimeString().slice(0, 8) : value;
        return isTimeOfDay(time) ? time.padEnd(8, ':00') : UNFIT;
      };
    case 'instant':
      return (value) => {
        const date = value instanceof Date ? value : new Date(value as string);
        return date.getUTCFullYear() >= 1 && date.getUTCFullYear() <= 9999 ? date : UNFIT;
      };
    default:
      return (value) => value;
  }
}

function wholeNumberParser(kind: ValueKind, bits: bigint, unsigned: boolean): Parser {
  const min = unsigned ? 0n : -(2n ** (bits - 1n));
  const max = min + 2n ** bits - 1n;
  const [least, greatest] = [Number(min), Number(max)];
  return (value) => {
    if (kind === 'integer' && Number.isSafeInteger(value)) {
      return (value as number) < least || (value as number) > greatest ? UNFIT : value;
    }
    const isWhole =
      Number.isInteger(value) ||
      (typeof value !== 'object' && /^[+-]?\d{1,30}$/.test(String(value)));
    if (!isWhole) return UNFIT;
    const whole = typeof value === 'number' ? value : BigInt(value as string);
    if (whole < min || whole > max) return UNFIT;
    const isSmall = kind === 'integer' && Number.isSafeInteger(Number(whole));
    return isSmall ? Number(whole) : BigInt(whole);
  };
}

// `new Date('2024-03-01')` is midnight in UTC, and means that day in every time zone.
function dayOf(date: Date, column: ColumnMetadata): string | undefined {
  const isUtc = column.utc || date.getTime() % DAY_IN_MS === 0;
  const shifted = new Date(date.getTime() - (isUtc ? 0 : date.getTimezoneOffset() * 60_000));
  return (shifted.toJSON() as string | null)?.slice(0, 10);
}

/** Applies the declared length or precision to a parsed value, as SQLite would not. */
export function limiterOf(kind: ValueKind, column: ColumnMetadata): Parser | undefined {
  const length = Number(column.length);
  if (kind === 'text' && length > 0) {
    return (value) => {
      const text = value as string;
      return text.length <= length || [...text].length <= length ? text : UNFIT;
    };
  }
  if (kind !== 'decimal') return undefined;
  const { precision } = column;
  const scale = column.scale ?? (precision ? 0 : undefined);
  if (scale === undefined || scale > 20) {
    return (value) => (value as string).replace(/(\.\d*[1-9])0+$|\.0*$/, '$1');
  }
  // It rounds decimal text exactly, and half away from zero, as the servers do.
  const rounding = new Intl.NumberFormat('en-US', {
    useGrouping: false,
    maximumFractionDigits: scale,
    signDisplay: 'negative',
  });
  const decimals = scale > 0 ? `(\\.\\d{0,${scale - 1}}[1-9])?` : '';
  const isRound = new RegExp(`^(0|-?[1-9]\\d*)${decimals}$`);
  return (value) => {
    const text = value as `${number}`;
    const rounded = isRound.test(text) ? text : rounding.format(text);
    const digits = /^-?0?(\d*)/.exec(rounded)![1].length;
    return precision && digits > precision - scale ? UNFIT : rounded;
  };
}
