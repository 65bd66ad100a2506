import { type CheerioAPI, load } from 'cheerio';
import { didYouMean } from '../../common/index.js';
import { namesOf, tidy } from './controls.js';
import { type FormValues, type Submission, submissionOf, type SubmitOptions } from './form.js';

/** A page as a browser with scripts off shows it, after any redirects. */
export class OpenedPage {
  readonly status: number;
  readonly headers: Headers;
  /** Where the browser is now, with the query string. */
  readonly path: string;
  private document?: CheerioAPI;

  /** @internal */
  constructor(
    private readonly url: URL,
    response: Response,
    readonly html: string,
    /** Whether a redirect led here, as one does after a command is done. */
    readonly redirected: boolean,
    private readonly go: (submission: Submission) => Promise<OpenedPage>,
  ) {
    this.status = response.status;
    this.headers = response.headers;
    this.path = url.pathname + url.search;
  }

  /** The page in Cheerio. */
  get $(): CheerioAPI {
    if (this.document) return this.document;
    this.document = load(this.html, { scriptingEnabled: false });
    // Their content is no part of the page.
    this.document('template').empty();
    return this.document;
  }

  /** The messages at each field, by its name. Those that no field shows are at `''`. */
  get errors(): Record<string, string[]> {
    const { $ } = this;
    const all = this.texts('[data-error-summary] li');
    const errors = new Map<string, string[]>();
    const shown = new Set<string>();
    for (const tag of $('[data-error-for]')) {
      const text = tidy($(tag).text());
      // A field's messages stand in one element.
      const known = all.filter((message) => text.includes(message));
      const messages = known.join(' ') === text ? known : [text];
      if (text) errors.set(tag.attribs['data-error-for'], messages);
      for (const message of known) shown.add(message);
    }
    const rest = all.filter((message) => !shown.has(message));
    if (rest.length > 0) errors.set('', rest);
    return Object.fromEntries(errors);
  }

  /** The text of all that a CSS selector matches, with white space as single spaces. */
  text(selector = 'body'): string {
    return tidy(this.texts(selector).join(' '));
  }

  /**
   * The text of each element that a CSS selector matches.
   * @example
   * page.texts('tbody td:first-child');
   */
  texts(selector: string): string[] {
    return [...this.$(selector)].map((tag) => tidy(this.$(tag).text()));
  }

  /**
   * Enters the values into the page's form, and sends it with all else that it holds.
   * @example
   * const next = await page.submit({ lastName: 'Zimmer', active: false });
   */
  async submit(values: FormValues = {}, options: SubmitOptions = {}): Promise<OpenedPage> {
    return this.go(this.explained(() => submissionOf(this.$, this.url, values, options)));
  }

  /** Follows the first link with this text. */
  async follow(text: string): Promise<OpenedPage> {
    const { $ } = this;
    const links = [...$('a[href]')];
    const link = links.find((each) => namesOf($, each).includes(text));
    if (link) return this.go({ url: new URL(link.attribs.href, this.url) });
    const names = links.flatMap((each) => namesOf($, each));
    throw new Error(`The page ${this.path} has no link "${text}".${didYouMean(text, names)}`);
  }

  /** An error page has no form, and why it came matters more. */
  private explained<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (this.status >= 300) (error as Error).message += ` Its status is ${this.status}.`;
      throw error;
    }
  }
}
