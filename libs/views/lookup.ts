import { LRUCache } from 'lru-cache';
import { controllerLocationsOf, DEFAULTS, locationsOf } from './locations.js';
import { ViewNotFoundError } from './view-errors.js';
import type { ViewFile } from './view-file.js';
import type { ViewStore } from './view-store.js';

/** Whose views are sought. */
export interface ViewOwner {
  /** From the features' root, such as `users/edit`. */
  readonly folder: string;
  /** An ordinary controller, whose views may be in folders below its own. */
  readonly isController?: boolean;
  /** Only the library's own views, for when the app's are broken. */
  readonly isBuiltIn?: boolean;
}

const MISSING = Symbol('missing');

/** Finds files for one folder, in one version of the store, and remembers hits and misses. */
export class Lookup {
  /** For what helpers work out from this look-up; it goes when a view changes. */
  readonly memo = new WeakMap<object, unknown>();
  private readonly files: ReadonlyMap<string, ViewFile>;
  // Bounded, as a name may come from a request.
  private readonly found = new LRUCache<string, ViewFile | typeof MISSING>({
    maxSize: 50_000,
    sizeCalculation: (_file, key) => key.length + 1,
  });
  private readonly assets = new Map<ViewFile, ViewFile[]>();

  constructor(
    readonly owner: ViewOwner,
    private readonly store: ViewStore,
    private readonly extension: string,
  ) {
    this.files = store.files;
  }

  get isCurrent(): boolean {
    return this.files === this.store.files;
  }

  /** `from` is the template that asks. It never finds itself, so a layout can extend its namesake. */
  find(name: string, from?: ViewFile, skipsSelf = false): ViewFile | undefined {
    const isOwn = from && (skipsSelf || name.startsWith('.'));
    const key = isOwn ? `${from.path}\0${skipsSelf}\0${name}` : name;
    let file = this.found.get(key);
    if (!file) {
      const paths = this.pathsOf(name, from);
      const start = skipsSelf && from ? paths.indexOf(from.path) + 1 : 0;
      file = this.files.get(paths.slice(start).find((path) => this.files.has(path)) ?? '');
      this.found.set(key, (file ??= MISSING));
    }
    return file === MISSING ? undefined : file;
  }

  require(kind: string, name: string, from?: ViewFile, skipsSelf = false): ViewFile {
    const file = this.find(name, from, skipsSelf);
    if (file) return file;
    const searched = this.pathsOf(name, from).flatMap((path) => this.store.describe(path));
    throw new ViewNotFoundError(`The ${kind} "${name}"`, searched);
  }

  /** The stylesheet and the script beside a template. */
  assetsOf(template: ViewFile): ViewFile[] {
    let assets = this.assets.get(template);
    if (assets) return assets;
    const base = template.path.slice(0, -this.extension.length);
    const bases = [base];
    if (base.endsWith('/view')) bases.push(template.folder + base.split('/').at(-2)!);
    assets = bases
      .flatMap((path) => [`${path}.css`, `${path}.client.js`])
      .flatMap((path) => this.files.get(path) ?? []);
    this.assets.set(template, assets);
    return assets;
  }

  file(path: string): ViewFile | undefined {
    return this.files.get(path);
  }

  private pathsOf(given: string, from?: ViewFile): string[] {
    const { folder, isController, isBuiltIn } = this.owner;
    if (isBuiltIn) return [DEFAULTS + given + this.extension];
    const name = given.endsWith(this.extension) ? given.slice(0, -this.extension.length) : given;
    const locations =
      isController && !name.startsWith('.')
        ? controllerLocationsOf(name, folder)
        : locationsOf(name, folder, from?.folder);
    return [...new Set(locations)].map((location) => location + this.extension);
  }
}
