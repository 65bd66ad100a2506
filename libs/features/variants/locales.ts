import { LRUCache } from 'lru-cache';
import Negotiator from 'negotiator';
import type { ViewRequest } from './view-request.js';

/** Picks a visitor's language among the app's. */
export class Locales {
  private readonly byHeader = new LRUCache<string, string>({ max: 500 });

  constructor(
    private readonly supported: readonly string[],
    private readonly fallback: string,
  ) {}

  /** `preferred` is what the app itself knows of the visitor. */
  of(request: ViewRequest, preferred?: string): string {
    const chosen = request.preference('lang', (tag) => this.match(tag) !== undefined) ?? preferred;
    return (
      (chosen && this.match(chosen)) || this.negotiate(request.header('Accept-Language') ?? '')
    );
  }

  /** The tag with its region, so that `de-CH` gets Swiss formats though the app has only `de`. */
  match(tag: string): string | undefined {
    let locale: Intl.Locale;
    try {
      locale = new Intl.Locale(tag);
    } catch {
      return undefined;
    }
    const full = [locale.language, locale.script, locale.region].filter(Boolean).join('-');
    if (this.supported.some((each) => full === each || full.startsWith(`${each}-`))) return full;
    return this.supported.find((each) => each.startsWith(`${locale.language}-`));
  }

  private negotiate(whole: string): string {
    const header = whole.slice(0, 200);
    let locale = this.byHeader.get(header);
    if (locale) return locale;
    const asked = new Negotiator({ headers: { 'accept-language': header } }).languages();
    locale = asked.map((tag) => this.match(tag)).find(Boolean) ?? this.fallback;
    this.byHeader.set(header, locale);
    return locale;
  }
}
