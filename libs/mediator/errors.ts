import { BadRequestException, ConflictException, type HttpException } from '@nestjs/common';
import { isRecord } from '../common/index.js';
import { distinctMessages } from '../fields/index.js';

/** Messages by field path, such as `groups[0].name`. The path '' is the message as a whole. */
export type FieldErrors = Record<string, string[]>;

type Leaf = string | number | boolean | bigint | Date | File | null | undefined;

/** A field of `T`, or a path below one that holds an object or a collection. */
export type FieldPath<T> = {
  [K in keyof T & string]: T[K] extends Leaf ? K : K | `${K}.${string}` | `${K}[${string}`;
}[keyof T & string];

/** Collects what is wrong with a message. */
export class Errors<T = Record<string, unknown>> {
  readonly #byPath = new Map<string, string[]>();

  /** Adds an error to one field, or with `''` to the message as a whole. */
  add(field: FieldPath<T> | '', message: string): void {
    const messages = this.#byPath.get(field) ?? [];
    if (!messages.includes(message)) this.#byPath.set(field, [...messages, message]);
  }

  /** Whether the field has an error already. */
  has(field: FieldPath<T> | ''): boolean {
    // Looking a path up would first have to join and hash it.
    return this.#byPath.size > 0 && this.#byPath.has(field);
  }

  /** Whether nothing is wrong so far. */
  get isEmpty(): boolean {
    return this.#byPath.size === 0;
  }

  /** The messages by field. */
  toJSON(): FieldErrors {
    return Object.fromEntries(this.#byPath);
  }
}

/**
 * A message broke its rules. A handler may throw it too.
 * @example
 * throw new ValidationException({ email: ['This address bounces.'] });
 */
export class ValidationException extends BadRequestException {
  constructor(readonly errors: FieldErrors) {
    super({ statusCode: 400, error: 'Bad Request', message: summarize(errors), errors });
  }
}

/** A 409 that a form shows as it does a `ValidationException`. */
export function conflict(errors: FieldErrors, cause?: unknown): ConflictException {
  const body = { statusCode: 409, error: 'Conflict', message: summarize(errors), errors };
  return new ConflictException(body, { cause });
}

/** The field errors that an exception carries, if any. */
export function fieldErrorsOf(exception: HttpException): FieldErrors | undefined {
  const body = exception.getResponse();
  if (!isRecord(body) || !isRecord(body.errors)) return undefined;
  const isMessages = (value: unknown): boolean =>
    Array.isArray(value) && value.every((message) => typeof message === 'string');
  return Object.values(body.errors).every(isMessages) ? (body.errors as FieldErrors) : undefined;
}

export function summarize(errors: FieldErrors): string {
  const messages = distinctMessages(errors);
  return messages.slice(0, 5).join(' ') + (messages.length > 5 ? ' …' : '');
}
