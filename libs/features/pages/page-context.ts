import { type Class, isRecord } from '../../common/index.js';
import { shapeOf, splitPath } from '../../fields/index.js';
import type { FormPage, FormSource, FormStyle, ValueCodec } from '../../forms/index.js';
import type { Mediator } from '../../mediator/index.js';
import type { Attributes } from '../../views/index.js';
import type { FeatureSwitches } from '../areas/feature-switches.js';
import type { LinkTarget } from '../routing/link-target.js';
import type { LinkTargets } from '../routing/link-targets.js';
import { PageChoices } from './page-choices.js';
import type { Visit } from './visit.js';

/** What is the same for each page of an app. */
export interface PageServices {
  readonly codec: ValueCodec;
  readonly style: FormStyle;
  readonly targets: LinkTargets;
  readonly switches: FeatureSwitches;

  readonly mediator: Mediator;
}

/** What helpers know about the page that is being rendered. */
export class PageContext implements FormPage {
  readonly codec: ValueCodec;
  readonly style: FormStyle;
  readonly targets: LinkTargets;
  readonly switches: FeatureSwitches;
  /** This request's instances of request-scoped helpers. */
  readonly instances = new Map<Class, object>();
  formCount = 0;
  postedMarkup?: string;
  private pairs?: [string, string][];
  private readonly loadedChoices = new Map<Class, PageChoices>();

  constructor(
    private readonly services: PageServices,
    readonly visit: Visit,
    private readonly model: unknown,
  ) {
    ({
      codec: this.codec,
      style: this.style,
      switches: this.switches,
      targets: this.targets,
    } = services);
  }

  get path(): string {
    return this.visit.origin() + this.visit.path;
  }

  /** The query string, less what the slice's query does not take. */
  get parameters(): [name: string, value: string][] {
    if (this.pairs) return this.pairs;
    const { slice, search, kept } = this.visit;
    const fields = slice?.query && shapeOf(slice.query).fields;
    const isTaken = (name: string): boolean =>
      !slice || kept.includes(name) || !!fields?.get(splitPath(name)[0])?.bound;
    return (this.pairs = [...new URLSearchParams(search)].filter(([name]) => isTaken(name)));
  }

  /** This page's address with some parameters replaced; undefined removes one. */
  urlWith(changes: Record<string, string | undefined>): string {
    const kept = this.parameters.filter(([name]) => !(name in changes));
    const added = Object.entries(changes).filter(
      (pair): pair is [string, string] => pair[1] !== undefined,
    );
    const search = String(new URLSearchParams([...kept, ...added]));
    return search ? `${this.path}?${search}` : this.path;
  }

  /** The value of one of the query's fields, with its default. */
  current(name: string): unknown {
    const { query } = this.visit;
    return isRecord(query) ? query[name] : this.parameters.find(([key]) => key === name)?.[1];
  }

  openForm(options: Attributes, self: unknown, location: string): FormSource {
    const { to, method: given = 'post' } = options;
    delete options.to;
    delete options.method;
    const method = String(given).toLowerCase();
    if (method !== 'get' && method !== 'post')
      throw new Error('A form\'s method is "get" or "post".');
    const target = to === undefined ? undefined : this.targets.named(String(to), location);
    const params = target ? takeParameters(options, target) : {};
    return method === 'get'
      ? this.searchForm(target, params)
      : this.commandForm(target, params, self);
  }

  choices(query: Class, chosen: readonly string[]): ReturnType<FormPage['choices']> {
    let choices = this.loadedChoices.get(query);
    if (!choices) {
      this.loadedChoices.set(query, (choices = new PageChoices(query, this.services, this.visit)));
    }
    return choices.for(chosen);
  }

  private searchForm(target: LinkTarget | undefined, params: object): FormSource {
    const { slice: own, query } = this.visit;
    const slice = target?.route.slice ?? own;
    const shape = slice?.query && shapeOf(slice.query);
    const isOwn = slice === own;
    const [action, search] = target
      ? (this.visit.origin() + target.url(params)).split('?')
      : [this.path];
    // A new search starts on the first page, and keeps the sorting.
    const carried =
      isOwn && !search
        ? this.parameters.filter(([name]) => name !== 'page' && name !== 'cursor')
        : [...new URLSearchParams(search)];
    const values = (isOwn ? query : undefined) ?? { ...shape?.create(), ...params };
    return { method: 'get', action, shape, values, carried, errors: {} };
  }

  private commandForm(target: LinkTarget | undefined, params: object, self: unknown): FormSource {
    const { postedForm } = this.visit;
    const slice = target?.route.slice ?? this.visit.slice;
    if (target && !slice?.routes.some(({ face, verb }) => face === 'page' && verb === 'POST')) {
      throw new Error(`${slice?.folder} has no command that a page can post to.`);
    }
    const shape = slice?.command && shapeOf(slice.command);
    const token = this.visit.token();
    if (target) {
      const action = this.visit.origin() + target.url(params);
      const values = { ...shape?.create(), ...params };
      return { method: 'post', action, shape, token, values, errors: {} };
    }
    // The command may be the model, or a part of it that `{{#with}}` has picked.
    const values = slice?.command && self instanceof slice.command ? self : this.valuesFor(shape);
    const { typed, errors = {} } = postedForm ?? {};
    return { method: 'post', action: this.urlWith({}), shape, token, values, typed, errors };
  }

  private valuesFor(shape: FormSource['shape']): object {
    const values = shape?.create() ?? {};
    const sources = [this.model, this.visit.query].filter(isRecord);
    for (const name of shape?.fields.keys() ?? []) {
      const source = sources.find((each) => each[name] !== undefined);
      if (source) values[name] = source[name];
    }
    return values;
  }
}

/** Moves the options that are the target's fields out of `options`, which leaves attributes. */
function takeParameters(options: Attributes, target: LinkTarget): Record<string, unknown> {
  const params: Record<string, unknown> = {};
  for (const name in options) {
    if (!target.takes(name)) continue;
    params[name] = options[name];
    delete options[name];
  }
  return params;
}
