import type { AbstractClass } from '../../common/index.js';

/** What a `@Binder()` class implements. */
export interface ValueBinder<T = object> {
  /**
   * `input` is text from a URL or a form, or any JSON value, and never empty. Return undefined
   * if it is not valid, or throw a `BadRequestException` to say why.
   */
  parse(input: unknown): T | undefined;
  /** The text for forms, links and JSON, which `parse` must accept. */
  format(value: T): string;
}

const boundTypes = new WeakMap<object, AbstractClass>();

/**
 * Binds a class of the app's own from a single value.
 * @example
 * \@Binder(Isbn)
 * export class IsbnBinder {
 *   parse(input: unknown) { return Isbn.tryParse(String(input)); }
 *   format(isbn: Isbn) { return isbn.digits; }
 * }
 */
export function Binder(type: AbstractClass): ClassDecorator {
  return (target) => void boundTypes.set(target, type);
}

export function boundTypeOf(binder: object): AbstractClass | undefined {
  return boundTypes.get(binder);
}
