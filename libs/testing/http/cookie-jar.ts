import { parseSetCookie } from 'cookie';

interface Cookie {
  readonly name: string;
  readonly value: string;
  readonly path: string;
  readonly expires: number;
}

/** One site's cookies. `Secure` ones are sent too, as browsers do on a loopback address. */
export class CookieJar {
  private readonly cookies = new Map<string, Cookie>();

  keep(lines: readonly string[], { pathname }: URL): void {
    for (const line of lines) {
      const set = parseSetCookie(line, { decode: (text) => text });
      const { name, value = '', maxAge } = set;
      const path = set.path?.startsWith('/') ? set.path : pathname.replace(/\/[^/]*$/, '') || '/';
      const expires =
        maxAge === undefined ? (set.expires?.getTime() ?? Infinity) : Date.now() + maxAge * 1000;
      this.cookies.set(`${name};${path}`, { name, value, path, expires });
    }
  }

  headerFor({ pathname }: URL): string {
    const covers = (path: string): boolean =>
      `${pathname}/`.startsWith(path.endsWith('/') ? path : `${path}/`);
    return [...this.cookies.values()]
      .filter(({ path, expires }) => expires > Date.now() && covers(path))
      .sort((a, b) => b.path.length - a.path.length)
      .map(({ name, value }) => `${name}=${value}`)
      .join('; ');
  }

  clear(): void {
    this.cookies.clear();
  }
}
