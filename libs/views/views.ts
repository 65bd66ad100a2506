import { LRUCache } from 'lru-cache';
import { ForeignEngine, type TemplateEngine } from './foreign-engine.js';
import { HandlebarsEngine } from './handlebars-engine.js';
import { layoutHelpers, meansNoLayout } from './layout-helpers.js';
import { checkFormats, DEFAULT_FORMATS, type ViewOwner } from './locations.js';
import { type Conventions, Lookup } from './lookup.js';
import { Rendering } from './rendering.js';
import type { Variant } from './variant.js';
import type { CompiledTemplate, Helpers, Reference, ViewEngine } from './view-engine.js';
import type { ViewFile } from './view-file.js';
import { type MountedSource, ViewStore } from './view-store.js';

export interface ViewsOptions {
  readonly sources: readonly MountedSource[];
  readonly helpers: Helpers;
  readonly locale: string;
  readonly engine?: TemplateEngine;
  readonly formats?: readonly string[];
  /** How many pairs of a folder and a variant keep their look-ups. */
  readonly cacheSize: number;
  /** Told of a source that failed to load again. Its last files stay in use. */
  readonly onError: (error: unknown) => void;
}

/** The files, the engines and the look-ups of one app. */
export class Views {
  readonly store: ViewStore;
  /** The variant in which no expander has a value. */
  readonly plain: Variant;
  private readonly engines: readonly ViewEngine[];
  private readonly conventions: Conventions;
  private readonly plainLookups = new WeakMap<ViewOwner, Lookup>();
  // Bounded, as requests pick the variants.
  private readonly lookups: LRUCache<string, Lookup>;

  constructor(options: ViewsOptions) {
    const { engine, locale, formats = DEFAULT_FORMATS } = options;
    checkFormats(formats);
    const helpers = new Map([...Object.entries(layoutHelpers), ...options.helpers]);
    // Handlebars stays, for the library's own views and those of plugins.
    this.engines = [
      ...(engine ? [new ForeignEngine(engine, helpers)] : []),
      new HandlebarsEngine(helpers),
    ];
    const extensions = this.engines.map(({ extension }) => extension);
    this.conventions = { formats, extensions, locale };
    this.store = new ViewStore(options.sources, extensions, options.onError);
    this.lookups = new LRUCache({ max: options.cacheSize });
    this.plain = { key: '', locale, values: {}, expand: (location) => [location] };
  }

  get cachedLookups(): number {
    return this.lookups.size;
  }

  lookupOf(owner: ViewOwner, variant = this.plain): Lookup {
    const isPlain = variant === this.plain;
    const key = isPlain
      ? ''
      : `${owner.folder}\0${owner.isController}\0${owner.isBuiltIn}\0${variant.key}`;
    let lookup = isPlain ? this.plainLookups.get(owner) : this.lookups.get(key);
    if (lookup?.isCurrent) return lookup;
    lookup = new Lookup(owner, variant, this.store, this.conventions);
    if (isPlain) this.plainLookups.set(owner, lookup);
    else this.lookups.set(key, lookup);
    return lookup;
  }

  begin<Host>(
    owner: ViewOwner,
    variant: Variant,
    data: Record<string, unknown>,
    host: Host,
  ): Rendering<Host> {
    return new Rendering(this, this.lookupOf(owner, variant), data, host);
  }

  engineOf(file: ViewFile): ViewEngine | undefined {
    return this.engines.find(({ extension }) => file.path.endsWith(extension));
  }

  compile(file: ViewFile): CompiledTemplate {
    const engine = this.engineOf(file);
    if (!engine) throw new Error(`${file.name} is not a template.`);
    return file.compile(engine);
  }

  /**
   * Compiles a view, and the layouts and partials that it names, without rendering them.
   * `check` sees every other reference, and throws if one is wrong.
   */
  verify(
    owner: ViewOwner,
    view: ViewFile,
    check: (reference: Reference, location: string) => void,
  ): void {
    const lookup = this.lookupOf(owner);
    const files = new Set([view]);
    // A stored template may be anyone's edit, and must not keep the app from starting.
    const referencesOf = (file: ViewFile): readonly Reference[] =>
      (file.isEditable ? undefined : this.compile(file).references) ?? [];
    const picksLayout = referencesOf(view).some(({ helper }) => helper === 'layout');
    const layout = picksLayout ? undefined : lookup.find('layout');
    if (layout) files.add(layout);
    for (const file of files) {
      for (const reference of referencesOf(file)) {
        const { helper, args, line } = reference;
        const name = typeof args[0] === 'string' ? args[0] : undefined;
        try {
          if (helper === '>' && name) files.add(lookup.require('partial', name, file));
          else if (helper !== 'layout') check(reference, lookup.locationOf(file));
          else if (!meansNoLayout(name)) files.add(lookup.require('layout', name!, file, true));
        } catch (error) {
          throw file.errorAt(line, error);
        }
      }
    }
  }
}
