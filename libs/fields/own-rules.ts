import { ValidateBy, type ValidationOptions } from 'class-validator';
import { isDay, isTimeOfDay } from './calendar.js';

export interface MoneyOptions {
  /** An ISO 4217 code, such as `EUR`. With one, `{{display}}` shows its symbol. */
  currency?: string;
  /** @default the currency's own, or 2 */
  decimals?: number;
}

export interface FileOptions {
  /** In bytes. */
  maxSize?: number;
  /** Media types (`image/png`, `image/*`) or endings (`.csv`), as the client declares them. */
  types?: readonly string[];
}

function rule(
  name: string,
  constraints: unknown[],
  validate: (value: unknown) => boolean,
  expected: string,
  options?: ValidationOptions,
): PropertyDecorator {
  const defaultMessage = (): string => `$property must be ${expected}`;
  return ValidateBy({ name, constraints, validator: { validate, defaultMessage } }, options);
}

/** A day with no time and no zone, held as the text `YYYY-MM-DD`. */
export function IsDateOnly(options?: ValidationOptions): PropertyDecorator {
  return rule('isDateOnly', [], isDay, 'a date written YYYY-MM-DD', options);
}

/** A time of day, held as the text `HH:MM` or `HH:MM:SS`. */
export function IsTimeOnly(options?: ValidationOptions): PropertyDecorator {
  return rule('isTimeOnly', [], isTimeOfDay, 'a time written HH:MM', options);
}

/**
 * An amount with a fixed number of decimals. A field declared as `string` keeps it as text.
 * @example
 * \@IsMoney({ currency: 'EUR' }) price: number;
 */
export function IsMoney(money: MoneyOptions = {}, options?: ValidationOptions): PropertyDecorator {
  const { currency } = money;
  const format = currency
    ? new Intl.NumberFormat('en', { style: 'currency', currency })
    : undefined;
  const decimals = money.decimals ?? format?.resolvedOptions().maximumFractionDigits ?? 2;
  const validate = (value: unknown): boolean => {
    if (typeof value === 'number') {
      return Number.isFinite(value) && Number(value.toFixed(decimals)) === value;
    }
    const match = typeof value === 'string' ? /^-?\d+(?:\.(\d+))?$/.exec(value) : null;
    return match !== null && !/[1-9]/.test((match[1] ?? '').slice(decimals));
  };
  const expected = `an amount with at most ${decimals} decimals`;
  return rule('isMoney', [decimals, currency], validate, expected, options);
}

/**
 * An upload, bound as a web `File`. Pass `{ each: true }` for a list of them.
 * @example
 * \@IsFile({ maxSize: 1_000_000, types: ['image/*'] }) photo: File;
 */
export function IsFile(file: FileOptions = {}, options?: ValidationOptions): PropertyDecorator {
  const { maxSize, types } = file;
  const whenFile = (check: (upload: File) => boolean) => (value: unknown) =>
    !(value instanceof File) || check(value);
  const rules = [rule('isFile', [], (value) => value instanceof File, 'a file', options)];
  if (maxSize !== undefined) {
    const fits = whenFile(({ size }) => size <= maxSize);
    rules.push(rule('fileSize', [maxSize], fits, `at most ${maxSize} bytes`, options));
  }
  if (types) {
    const fits = whenFile((upload) => types.some((type) => isOfType(upload, type.toLowerCase())));
    rules.push(rule('fileType', [types], fits, `of type ${types.join(', ')}`, options));
  }
  return (target, key) => rules.forEach((apply) => apply(target, key));
}

function isOfType({ name, type }: File, accepted: string): boolean {
  if (accepted.startsWith('.')) return name.toLowerCase().endsWith(accepted);
  return accepted.endsWith('/*') ? type.startsWith(accepted.slice(0, -1)) : type === accepted;
}
