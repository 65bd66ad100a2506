import { Refusal } from './refusal.js';

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const DIGITS = /^[+-]?(\d+(\.\d*)?|\.\d+)$/;
const WHOLE = /^([+-]?\d+)(\.0*)?$/;
// 1,234 is a thousand in one country and about one in the next.
const SEPARATED = /^[+-]?\d+([,.'’\s]\d+)+$/;

/** Folds full-width digits and the typographic minus, as keyboards and pasting give them. */
function tidy(text: string): string {
  if (DIGITS.test(text)) return text;
  return text
    .replace(/[＋－．０-９]/g, (wide) => wide.normalize('NFKC'))
    .replace('−', '-')
    .trim();
}

function refuse(text: string, key: string): Refusal {
  return new Refusal(SEPARATED.test(text) && !NUMBER.test(text) ? 'numberSeparator' : key);
}

export function parseNumber(input: unknown, integer = false): number | Refusal {
  const key = integer ? 'isInt' : 'isNumber';
  if (typeof input !== 'string' && typeof input !== 'number') return new Refusal(key);
  const text = typeof input === 'string' ? tidy(input) : undefined;
  if (text !== undefined && !NUMBER.test(text)) return refuse(text, key);
  const value = Number(text ?? input) + 0; // Adding 0 turns -0 into 0.
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    const isExact = text === undefined || /e/i.test(text) || String(value) === text;
    if (integer || !isExact || !Number.isFinite(value)) return new Refusal('numberTooLong');
  }
  return Number.isNaN(value) || (integer && !Number.isInteger(value)) ? new Refusal(key) : value;
}

/** A number as text, with every digit kept. */
export function parseDigits(input: unknown, key = 'isNumber'): string | Refusal {
  if (typeof input === 'number' && Math.abs(input) > Number.MAX_SAFE_INTEGER) {
    return new Refusal('numberAsText');
  }
  if (!['string', 'number', 'bigint'].includes(typeof input)) return new Refusal(key);
  const text = tidy(String(input));
  if (!DIGITS.test(text)) return refuse(text, key);
  return text.replace(/^(-?)\./, '$10.').replace(/\.$/, '');
}

export function parseBigInt(input: unknown): bigint | Refusal {
  const digits = parseDigits(input, 'isInt');
  if (digits instanceof Refusal) return digits;
  if (digits.length > 1000) return new Refusal('numberTooLong');
  const whole = WHOLE.exec(digits)?.[1];
  return whole === undefined ? new Refusal('isInt') : BigInt(whole);
}
