import { IntlMessageFormat } from 'intl-messageformat';
import { isRecord } from '../common/index.js';
import { escape, Html } from './html.js';
import type { ViewFile } from './view-file.js';

type Catalog = ReadonlyMap<string, string>;

const catalogs = new WeakMap<ViewFile, Catalog>();

/** The texts of a `locales/<language>.json` file by key. Nested keys are joined with dots. */
export function catalogOf(file: ViewFile): Catalog {
  let catalog = catalogs.get(file);
  if (catalog) return catalog;
  const flatten = (value: unknown, key: string): [string, string][] => {
    if (typeof value === 'string' && key) {
      parseMessage(value, 'en', `The text for "${key}"`);
      return value === '' ? [] : [[key, value]]; // Tools leave what is not translated yet empty.
    }
    if (!isRecord(value))
      throw new Error(key ? `"${key}" must be a text.` : 'It must be a JSON object.');
    return Object.entries(value).flatMap(([name, inner]) =>
      flatten(inner, key ? `${key}.${name}` : name),
    );
  };
  const { text } = file;
  try {
    catalogs.set(file, (catalog = new Map(flatten(JSON.parse(text), ''))));
  } catch (error) {
    const position = /at position (\d+)/.exec((error as Error).message)?.[1];
    throw file.errorAt(
      position ? text.slice(0, Number(position)).split('\n').length : undefined,
      error,
    );
  }
  return catalog;
}

/** The translations that one folder sees in one language. A key with none is its own text. */
export class Texts {
  private readonly formats = new Map<string, IntlMessageFormat>();

  /** The nearest and most specific first. */
  constructor(
    private readonly sources: readonly { file: ViewFile; language: string }[],
    private readonly locale: string,
  ) {}

  get isEmpty(): boolean {
    return this.sources.length === 0;
  }

  /** The translation as it is written, if there is one. */
  readonly find = (key: string): string | undefined => this.entry(key)?.text;

  /** Fills an ICU message. Values are escaped, unless they are `Html`. */
  format(key: string, values: Record<string, unknown>): Html {
    const entry = this.entry(key);
    // The key may be a user's text, so it is a message only if the template gives it values.
    if (!entry && Object.keys(values).length === 0) return new Html(escape(key));
    let format = this.formats.get(key);
    if (!format) {
      // Plurals follow the language that the text is in.
      const locale =
        !entry || this.locale.startsWith(entry.language) ? this.locale : entry.language;
      format = parseMessage(entry?.text ?? key, locale, `"${key}"`);
      if (this.formats.size < 5000) this.formats.set(key, format);
    }
    return new Html(escape(format.format<unknown>(values)));
  }

  private entry(key: string): { text: string; language: string } | undefined {
    for (const { file, language } of this.sources) {
      const text = catalogOf(file).get(key);
      if (text !== undefined) return { text, language };
    }
    return undefined;
  }
}

function parseMessage(text: string, locale: string, what: string): IntlMessageFormat {
  try {
    return new IntlMessageFormat(text, locale, undefined, { ignoreTag: true });
  } catch (cause) {
    throw new Error(`${what} is not a valid ICU message: ${(cause as Error).message}.`, { cause });
  }
}
