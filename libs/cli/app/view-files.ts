import { posix, resolve } from 'node:path';
import { memoized } from '../../common/index.js';
import { DEFAULT_VIEWS, Settings } from '../../features/index.js';
import { FORM_ASSETS } from '../../forms/index.js';
import {
  DEFAULTS,
  FolderSource,
  kindOf,
  LEGACY,
  type Lookup,
  type Variant,
  type ViewFile,
  type ViewOwner,
  Views,
  withoutExtension,
} from '../../views/index.js';
import type { FeatureFile } from './discovery.js';
import type { Mount } from './mounts.js';
import type { Reader } from './reader.js';
import { type ViewOptions, viewOptionsOf } from './view-options.js';

const VARIANT_FOLDER = /^(themes|tenants)\/(?!shared\/)[^/]+\//;
const NAME_IN_TEMPLATE = /(?:\{\{~?#?>|\blayout)\s*["'[]?([\w~./-]+)/g;
const NAME_IN_CODE = /(?:\b(?:view|[rR]ender)\(|\b(?:view|layout):)\s*["'`]([\w~./-]+)/g;

/** The app's view files in the library's own look-up, which here sees all variants at once. */
export class ViewFiles {
  readonly locale: string;
  /** Some views may be where they cannot be read. */
  readonly isPartial: boolean;
  /** Each folder that is read. */
  readonly folders: readonly string[];
  private readonly views: Views;
  private readonly variantsAt = new Map<string, Set<string>>();
  private readonly everyVariant: Variant;

  private constructor([main, ...areas]: readonly Mount[], options: ViewOptions) {
    const { locale, legacy, sources, extension, locations: formats } = options;
    const settings = new Settings(main.root, { locale, views: { legacy } });
    const stack = sources.includes('features') ? sources : [...sources, 'features'];
    const mounted = [
      ...stack.map((folder) => ['', folder === 'features' ? main.root : folder]),
      ...areas.map(({ prefix, root }) => [`${prefix}/`, root]),
      ...settings.legacyViews.map((folder) => [LEGACY, folder]),
      ...[DEFAULT_VIEWS, FORM_ASSETS].map((folder) => [DEFAULTS, folder]),
    ];
    this.locale = settings.locale;
    this.isPartial = options.isPartial;
    this.folders = mounted.map(([, folder]) => folder);
    this.views = new Views({
      sources: mounted.map(([mount, folder]) => ({ mount, source: new FolderSource(folder) })),
      helpers: new Map(),
      locale: this.locale,
      // Its files are found, and never rendered.
      engine: extension ? { extension, compile: () => () => '' } : undefined,
      formats,
      cacheSize: 10_000,
      onError: () => undefined,
    });
    this.everyVariant = {
      ...this.views.plain,
      key: 'every',
      expand: (location) => [...(this.variantsAt.get(location) ?? []), location],
    };
  }

  static async load(
    reader: Reader,
    mounts: readonly Mount[],
    code: readonly FeatureFile[],
  ): Promise<ViewFiles> {
    const files = new ViewFiles(mounts, viewOptionsOf(reader, mounts[0].options));
    await files.read(code);
    return files;
  }

  /** Files that are as they were keep what has been worked out about them. */
  async read(code: readonly FeatureFile[]): Promise<void> {
    this.views.store.invalidate();
    await this.views.store.refresh();
    this.findVariants(code);
  }

  get all(): ViewFile[] {
    return [...this.views.store.files.values()];
  }

  get templates(): ViewFile[] {
    return this.all.filter(({ path }) => !kindOf(path));
  }

  /** The file that a request with no variant gets. */
  usual(owner: ViewOwner, name: string | undefined): ViewFile | undefined {
    return name === undefined ? undefined : this.views.lookupOf(owner).find(name);
  }

  lookupOf({ folder, isController }: ViewOwner): Lookup {
    return this.views.lookupOf({ folder, isController }, this.everyVariant);
  }

  /** The names under which this look-up finds a file of that kind. */
  namesOf(lookup: Lookup, kind?: 'asset', from?: ViewFile): string[] {
    const names = this.all
      .filter(({ path }) => kindOf(path) === kind)
      .flatMap(({ path }) => {
        const parts = (kind ? path : path.replace(/\.\w+$/, '')).split('/');
        const name = parts.at(-1)!;
        return [name, `./${name}`, parts.slice(-2).join('/'), `~/${parts.join('/')}`];
      });
    return [...new Set(names)].filter((name) => !/^~\/@/.test(name) && lookup.find(name, from));
  }

  /**
   * Expanders are not run. `edit.mobile.hbs` counts as a variant of `edit` unless something asks
   * for it by its whole name, and `themes/dark/…` unless that folder holds code.
   */
  private findVariants(code: readonly FeatureFile[]): void {
    this.variantsAt.clear();
    const named = new Set([
      ...this.templates.flatMap(({ bytes }) => namesIn(String(bytes), NAME_IN_TEMPLATE)),
      ...code.flatMap(({ source }) => namesIn(source.text, NAME_IN_CODE)),
    ]);
    const withCode = new Set(code.map(({ folder }) => VARIANT_FOLDER.exec(`${folder}/`)?.[0]));
    for (const { path } of this.all) {
      const place = withoutExtension(path);
      const name = place.slice(place.lastIndexOf('/') + 1);
      const top = VARIANT_FOLDER.exec(place)?.[0];
      let location = top && !withCode.has(top) ? place.slice(top.length) : place;
      const locations = location === place ? [] : [location];
      while (!named.has(name) && /\.[^/]*$/.test(location)) {
        locations.push((location = location.replace(/\.[^./]*$/, '')));
      }
      for (const each of locations) {
        this.variantsAt.set(each, (this.variantsAt.get(each) ?? new Set<string>()).add(place));
      }
    }
  }
}

export const pathOf = memoized((file: ViewFile) => resolve(file.name));

function namesIn(text: string, pattern: RegExp): string[] {
  return Array.from(text.matchAll(pattern), ([, path]) => posix.basename(path, '.hbs'));
}
