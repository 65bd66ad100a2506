import Handlebars from 'handlebars';

/** Markup that is safe to write as it is. Make it with the `html` tag. */
export class Html {
  /** @internal */
  constructor(private readonly markup: string) {}

  /** Handlebars leaves a value with this method unescaped. */
  toHTML(): string {
    return this.markup;
  }

  toString(): string {
    return this.markup;
  }
}

/** By character code: what Handlebars writes in its place, if anything. */
const ENTITIES = Array.from({ length: 128 }, (_, code) => {
  const escaped = Handlebars.escapeExpression(String.fromCharCode(code));
  return escaped.length > 1 ? escaped : undefined;
});

// Most texts are short, and a loop is through them sooner than a pattern is.
function escapeText(text: string): string {
  if (text.length > 64) return Handlebars.escapeExpression(text);
  let escaped = '';
  let start = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    const entity = code < 128 ? ENTITIES[code] : undefined;
    if (entity === undefined) continue;
    escaped += text.slice(start, i) + entity;
    start = i + 1;
  }
  return start === 0 ? text : escaped + text.slice(start);
}

export function escape(value: unknown): string {
  if (typeof value === 'string') return escapeText(value);
  if (value instanceof Html) return value.toHTML();
  if (Array.isArray(value)) return value.reduce<string>((all, item) => all + escape(item), '');
  return value == null || value === false ? '' : Handlebars.escapeExpression(String(value));
}

/**
 * Builds markup in a view helper. Values are escaped, unless they are `Html` themselves.
 * @example
 * html`<abbr title="${name}">${initials}</abbr>`
 */
export function html(strings: TemplateStringsArray, ...values: unknown[]): Html {
  let markup = strings[0];
  for (let i = 0; i < values.length; i++) markup += escape(values[i]) + strings[i + 1];
  return new Html(markup);
}

export type Attributes = Record<string, unknown>;

/** Each with a leading space. `true` writes the name alone; `false` and null write nothing. */
export function attributes(values: Attributes): Html {
  let markup = '';
  for (const name in values) {
    const value = values[name];
    if (value == null || value === false) continue;
    markup += value === true ? ` ${name}` : ` ${name}="${escape(value)}"`;
  }
  return new Html(markup);
}

/** Later ones win, but classes add up. */
export function mergeAttributes(base: Attributes, added: Attributes): Attributes {
  const merged = Object.assign({}, base, added);
  if (base.class && added.class) merged.class = `${String(base.class)} ${String(added.class)}`;
  return merged;
}
