// A row's key as one segment of a URL. `~` joins its parts, `,` joins several rows, and `!` starts
// the two hex digits that stand for a character which would be misread.

/** The values of a row's key, or of any other columns that identify it. */
export type Key = readonly unknown[];

const ROUTE_WORDS =
  /^(new|bulk|edit|delete|export|choices|options|full-graph|notifications|selection|\.\.?)$/i;
const EMPTY = '!--';

export function addressOf(key: Key): string {
  return key.map(escapePart).join('~');
}

export function partsOf(address: string): string[] {
  return address.split('~').map(unescapePart);
}

export function textOf(value: unknown): string {
  return value instanceof Date ? value.toISOString() : String(value);
}

export function unescapePart(part: string): string {
  if (part === EMPTY) return '';
  return part.replace(/!([2-7][\dA-F])/g, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
}

function escapePart(value: unknown): string {
  const text = textOf(value);
  const hex = (character: string): string =>
    `!${character.charCodeAt(0).toString(16).toUpperCase()}`;
  // Proxies tend to refuse or rewrite an encoded slash.
  return text.replace(ROUTE_WORDS.test(text) ? /^./ : /[!~,/\\]/g, hex) || EMPTY;
}
