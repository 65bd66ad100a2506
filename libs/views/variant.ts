/** One look of the app: a theme, a tenant, a language and so on, in one combination. */
export interface Variant {
  /** The same for all requests that get the same files and texts. */
  readonly key: string;
  readonly locale: string;
  /** By expander. */
  readonly values: Readonly<Record<string, string>>;
  /** The places that stand for one location in this variant, best first. */
  expand(location: string): readonly string[];
}

/** `de-CH`, then `de`. */
export function languageChain(locale: string): string[] {
  const parts = locale.split('-');
  return parts.map((_, index) => parts.slice(0, parts.length - index).join('-'));
}
