import { type Class, isClass, isRecord } from '../../common/index.js';

/** What a message answers: a class, a list of one, or a page of one. `null` is nothing. */
export type ResultOption =
  | Class
  | readonly [Class]
  | { readonly page: Class }
  | { readonly uncountedPage: Class }
  | { readonly cursorPage: Class }
  | null;

const PAGES = ['page', 'uncountedPage', 'cursorPage'] as const;

export type PageKind = (typeof PAGES)[number];

export interface Result {
  readonly form: 'one' | 'list' | PageKind;
  readonly type: Class;
}

/** Undefined if the option has none of the forms, or is `null`. */
export function resultOf(option: unknown): Result | undefined {
  const [key, another] = typeof option === 'object' && option ? Object.keys(option) : [];
  const form = Array.isArray(option)
    ? 'list'
    : isRecord(option)
      ? PAGES.find((page) => page === key)
      : 'one';
  const type = key === undefined ? option : (option as Record<string, unknown>)[key];
  return form && another === undefined && isClass(type) ? { form, type } : undefined;
}
