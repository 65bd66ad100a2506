import { type Class, describeClass, didYouMean, SetupError } from '../../common/index.js';
import { entriesOf, itemPath, memberPath, type Shape, shapeOf } from '../../fields/index.js';
import { encodeKey, type ValueCodec } from '../../forms/index.js';
import { escape } from '../../views/index.js';
import { type FillPath, fillerOf, parametersOf } from './path-pattern.js';
import { isRead, type Route } from './slice.js';

interface Template {
  readonly fill: FillPath;
  readonly fillMarkup: FillPath;
  readonly parameters: readonly string[];
  readonly required: readonly string[];
}

/** Builds the URLs of one route. */
export class LinkTarget {
  /** The message whose fields a link may set. */
  readonly shape?: Shape;
  private readonly templates: readonly Template[];

  /** `paths` have their prefix and version. The first whose parameters are all given is used. */
  constructor(
    readonly route: Route,
    paths: readonly string[],
    private readonly codec: ValueCodec,
  ) {
    const { query, command } = route.slice;
    const message: Class | undefined =
      route.face === 'api' && !isRead(route.verb) ? command : (query ?? command);
    this.shape = message && shapeOf(message);
    const format = (value: unknown): string => codec.format(value);
    this.templates = paths.map((path) => ({
      fill: fillerOf(path, format),
      fillMarkup: fillerOf(path, format, escape),
      parameters: parametersOf(path),
      required: parametersOf(path.replace(/\{.*\}/g, '')),
    }));
  }

  takes(name: string): boolean {
    return this.shape?.fields.get(name)?.bound === true || this.inPath(name);
  }

  inPath(name: string): boolean {
    return this.templates.some(({ parameters }) => parameters.includes(name));
  }

  /** Fails unless links with these parameters can be built. */
  verify(names: readonly string[]): void {
    const unknown = names.find((name) => !this.takes(name));
    if (unknown) {
      const advice = didYouMean(unknown, this.shape?.fields.keys() ?? []);
      throw new SetupError(`${this.describe()} takes no "${unknown}".${advice}`);
    }
    this.templateFor((name) => names.includes(name));
  }

  canBuild(params: Record<string, unknown>): boolean {
    return this.templates.some(({ required }) => required.every((name) => params[name] != null));
  }

  url(params: object): string {
    const given = params as Record<string, unknown>;
    const { fill, parameters } = this.templateFor((name) => (given[name] ?? '') !== '');
    let pairs: [string, string][] | undefined;
    for (const name in given) {
      if (parameters.includes(name) || !this.takes(name)) continue;
      this.flatten(this.wireName(name), given[name], (pairs ??= []));
    }
    return pairs?.length ? `${fill(given)}?${new URLSearchParams(pairs)}` : fill(given);
  }

  /** The escaped URL for the usual link: one whose options, `to` aside, just fill the path. */
  plainHref(options: Record<string, unknown>): string | undefined {
    const { fillMarkup, parameters } = this.templates[0];
    let count = 0;
    for (const name in options) {
      if (name === 'to') continue;
      if (!parameters.includes(name) || (options[name] ?? '') === '') return undefined;
      count++;
    }
    return count === parameters.length ? fillMarkup(options) : undefined;
  }

  private templateFor(has: (name: string) => boolean): Template {
    for (const template of this.templates) if (template.required.every(has)) return template;
    const missing = this.templates.at(-1)!.required.find((name) => !has(name));
    throw new SetupError(`A link to ${this.describe()} needs a value for "${missing}".`);
  }

  private flatten(name: string, value: unknown, pairs: [string, string][]): void {
    if (value == null) return;
    if (this.isSingle(value)) return void pairs.push([name, this.codec.format(value)]);
    const isList = Array.isArray(value) || value instanceof Set;
    const isKeyed = value instanceof Map || value.constructor === Object;
    for (const [key, item] of entriesOf(value)) {
      const path = isList
        ? this.isSingle(item) && item !== ''
          ? name
          : itemPath(name, key)
        : isKeyed
          ? itemPath(name, encodeKey(String(key)))
          : memberPath(name, this.wireName(String(key)));
      this.flatten(path, item, pairs);
    }
  }

  private isSingle(value: unknown): boolean {
    return (
      typeof value !== 'object' || !value || value instanceof Date || !!this.codec.binderOf(value)
    );
  }

  private wireName(name: string): string {
    return (this.route.face === 'api' ? this.route.slice.naming?.(name) : undefined) ?? name;
  }

  private describe(): string {
    return `${this.route.slice.folder}, served by ${describeClass(this.route.slice.controller)},`;
  }
}
