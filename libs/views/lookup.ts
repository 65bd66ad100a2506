import { LRUCache } from 'lru-cache';
import { posix } from 'node:path';
import { withoutExtension } from './file-kinds.js';
import { locationsOf, type ViewOwner } from './locations.js';
import { Texts } from './texts.js';
import { languageChain, type Variant } from './variant.js';
import { ViewNotFoundError } from './view-errors.js';
import type { ViewFile } from './view-file.js';
import type { ViewStore } from './view-store.js';

export interface Conventions {
  readonly formats: readonly string[];
  /** Those of the template engines. */
  readonly extensions: readonly string[];
  /** The language of last resort. */
  readonly locale: string;
}

interface Candidate {
  readonly path: string;
  /** Before any expander changed it, and with no extension. */
  readonly location: string;
}

const MISSING = Symbol('missing');

/**
 * Finds files for one folder and one variant, in one version of the store, and remembers hits
 * and misses.
 */
export class Lookup {
  private readonly memo = new WeakMap<object, unknown>();
  private readonly files: ReadonlyMap<string, ViewFile>;
  // Bounded, as a name may come from a request.
  private readonly found = new LRUCache<string, ViewFile | typeof MISSING>({
    maxSize: 20_000,
    sizeCalculation: (_file, key) => key.length + 8,
  });
  private readonly locations = new Map<ViewFile, string>();
  private readonly assets = new Map<ViewFile, ViewFile[]>();
  private loadedTexts?: Texts;

  constructor(
    readonly owner: ViewOwner,
    readonly variant: Variant,
    private readonly store: ViewStore,
    private readonly conventions: Conventions,
  ) {
    this.files = store.files;
  }

  get isCurrent(): boolean {
    return this.files === this.store.files;
  }

  get texts(): Texts {
    if (this.loadedTexts) return this.loadedTexts;
    const { locale } = this.variant;
    const languages = new Set([locale, this.conventions.locale].flatMap(languageChain));
    const catalogs = [...languages].flatMap((language) =>
      this.translationsIn(language).flatMap((file) => {
        // The library's own texts are English as they stand, so English needs none of its files.
        const isForeign =
          locale.startsWith('en') && file.path.startsWith('@') && !language.startsWith('en');
        return isForeign ? [] : [{ file, language }];
      }),
    );
    return (this.loadedTexts = new Texts(catalogs, locale));
  }

  /** The files of one language, the nearest first. */
  translationsIn(language: string): ViewFile[] {
    return this.candidates(`locales/${language}`, undefined, ['.json']).flatMap(
      ({ path }) => this.files.get(path) ?? [],
    );
  }

  /** What a helper works out about a file, a class or a field. It goes when a view changes. */
  memoOf<T extends object>(subject: object, make: () => T): T {
    let found = this.memo.get(subject) as T | undefined;
    if (!found) this.memo.set(subject, (found = make()));
    return found;
  }

  /** `from` is the template that asks. With `skipsSelf`, a layout can extend its namesake. */
  find(name: string, from?: ViewFile, skipsSelf = false): ViewFile | undefined {
    const isOwn = from && (skipsSelf || name.startsWith('.'));
    const key = isOwn ? `${from.path}\0${skipsSelf}\0${name}` : name;
    let file = this.found.get(key);
    if (!file) {
      this.found.set(key, (file = this.first(this.sought(name, from, skipsSelf)) ?? MISSING));
    }
    return file === MISSING ? undefined : file;
  }

  /** Each file that may stand for a name: the variants, up to the first file that is none. */
  findEach(name: string, from?: ViewFile, skipsSelf = false): ViewFile[] {
    const files: ViewFile[] = [];
    for (const candidate of this.sought(name, from, skipsSelf)) {
      const file = this.first([candidate]);
      if (file) files.push(file);
      if (file && !this.isVariant(file)) break;
    }
    return files;
  }

  /** For a file that this look-up has found. */
  isVariant(file: ViewFile): boolean {
    return this.locationOf(file) !== withoutExtension(file.path);
  }

  require(kind: string, name: string, from?: ViewFile, skipsSelf = false): ViewFile {
    const file = this.find(name, from, skipsSelf);
    if (file) return file;
    const paths = this.candidatesFor(name, from).map(({ path }) => path);
    const searched = [...new Set(paths.flatMap((path) => this.store.describe(path)))];
    throw new ViewNotFoundError(`The ${kind} "${name}"`, searched);
  }

  /** The stylesheet and the script beside a template. */
  assetsOf(template: ViewFile): ViewFile[] {
    let assets = this.assets.get(template);
    if (assets) return assets;
    const location = this.locationOf(template);
    const folder = posix.dirname(location);
    const bases = location.endsWith('/view')
      ? [location, `${folder}/${posix.basename(folder)}`]
      : [location];
    assets = bases.flatMap((base) =>
      ['.css', '.client.js'].flatMap(
        (extension) => this.first(this.expand(base, [extension])) ?? [],
      ),
    );
    this.assets.set(template, assets);
    return assets;
  }

  /** Where a file would be if it were not a theme's or a language's. */
  locationOf(file: ViewFile): string {
    return this.locations.get(file) ?? file.path.replace(/\.\w+$/, '');
  }

  file(path: string): ViewFile | undefined {
    return this.files.get(path);
  }

  private sought(name: string, from: ViewFile | undefined, skipsSelf: boolean): Candidate[] {
    const candidates = this.candidatesFor(name, from);
    const start = skipsSelf ? candidates.findIndex(({ path }) => path === from?.path) + 1 : 0;
    return candidates.slice(start);
  }

  private first(candidates: readonly Candidate[]): ViewFile | undefined {
    const hit = candidates.find(({ path }) => this.files.has(path));
    const file = hit && this.files.get(hit.path);
    // A name with `~/` may lead straight to a variant's file, and must not move it for others.
    if (file && !this.locations.has(file)) this.locations.set(file, hit.location);
    return file;
  }

  /** A name with no known extension is a template's. */
  private candidatesFor(name: string, from?: ViewFile): Candidate[] {
    const { extensions } = this.conventions;
    const own = /(\.client)?\.\w+$/.exec(name)?.[0];
    return own && this.store.isViewFile(name)
      ? this.candidates(name.slice(0, -own.length), from, [own])
      : this.candidates(name, from, extensions);
  }

  private candidates(
    name: string,
    from: ViewFile | undefined,
    extensions: readonly string[],
  ): Candidate[] {
    const locations = locationsOf(
      name,
      this.owner,
      this.conventions.formats,
      from && this.locationOf(from),
    );
    return [...new Set(locations)].flatMap((location) => this.expand(location, extensions));
  }

  private expand(location: string, extensions: readonly string[]): Candidate[] {
    return this.variant
      .expand(location)
      .flatMap((place) => extensions.map((extension) => ({ path: place + extension, location })));
  }
}
