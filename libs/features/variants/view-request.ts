import type { Exchange } from '../http/exchange.js';
import { pathPrefixOf } from './path-prefixes.js';
import { searchOf } from '../http/request.js';

const YEAR = 365 * 24 * 60 * 60;

/** The request, as expanders read it. What they read through it is added to `Vary`. */
export class ViewRequest {
  /** The language that the visitor gets. It is set before any expander runs. */
  locale = '';
  private search?: URLSearchParams;

  /** @internal */
  constructor(private readonly exchange: Exchange) {}

  /** The adapter's own request, for a session or a user. Reading it sets no `Vary`. */
  get raw(): unknown {
    return this.exchange.request;
  }

  header(name: string): string | undefined {
    this.exchange.vary(name);
    return this.exchange.request.headers[name.toLowerCase()]?.toString();
  }

  cookie(name: string): string | undefined {
    this.exchange.vary('Cookie');
    return this.exchange.plainCookie(name);
  }

  query(name: string): string | undefined {
    return (
      (this.search ??= new URLSearchParams(searchOf(this.exchange.request))).get(name) ?? undefined
    );
  }

  /**
   * A choice among `allowed` that `?name=` makes and a cookie of that name remembers.
   * Any other value ends the choice.
   */
  preference(name: string, allowed: (value: string) => boolean): string | undefined {
    const kept = this.cookie(name);
    const asked = this.query(name);
    const value = [asked ?? kept].find((each) => each !== undefined && allowed(each));
    if (asked !== undefined && value !== kept) {
      this.exchange.setPlainCookie(name, value ?? '', value ? YEAR : 0);
      this.exchange.keepPrivate();
    }
    return value;
  }

  /** @internal */
  get pathPrefix(): string | undefined {
    return pathPrefixOf(this.exchange.request)?.name;
  }

  /** @internal Keeps a query parameter in the links to this same page. */
  keep(name: string): void {
    this.exchange.keptParameters.push(name);
  }
}
