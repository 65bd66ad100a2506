import { kindOf } from './file-kinds.js';
import type { ViewSource } from './sources/view-source.js';
import { ViewFile } from './view-file.js';

export interface MountedSource {
  /** Where the source's files appear in the tree: '', or a folder with a slash at its end. */
  readonly mount: string;
  readonly source: ViewSource;
}

/**
 * All view files, in memory. As a look-up never reaches a disk, no name that a request makes up
 * can read anything else.
 */
export class ViewStore {
  private current: ReadonlyMap<string, ViewFile> = new Map();
  private readonly loaded = new Map<MountedSource, ViewFile[]>();
  private readonly stale: Set<MountedSource>;
  private loading?: Promise<void>;
  private readonly stops: (() => void)[];

  /** Of two sources with the same path, the earlier wins. */
  constructor(
    private readonly sources: readonly MountedSource[],
    private readonly extensions: readonly string[],
    private readonly onError: (error: unknown) => void,
  ) {
    this.stale = new Set(sources);
    this.stops = sources.flatMap(
      (mounted) => mounted.source.watch?.(() => this.stale.add(mounted)) ?? [],
    );
  }

  /** A new map after each change. */
  get files(): ReadonlyMap<string, ViewFile> {
    return this.current;
  }

  readonly isViewFile = (path: string): boolean =>
    kindOf(path) !== undefined || this.extensions.some((extension) => path.endsWith(extension));

  close(): void {
    for (const stop of this.stops.splice(0)) stop();
  }

  invalidate(): void {
    for (const mounted of this.sources) this.stale.add(mounted);
  }

  /** Undefined if nothing has changed, so that the usual request waits for nothing. */
  refresh(): Promise<void> | undefined {
    if (this.loading) return this.loading.then(() => this.refresh());
    if (this.stale.size === 0) return undefined;
    return (this.loading = this.load().finally(() => (this.loading = undefined)));
  }

  /** The real places behind a path in the tree. */
  describe(path: string): string[] {
    return this.sources
      .filter(({ mount }) => path.startsWith(mount) && (mount !== '' || !path.startsWith('@')))
      .map(({ mount, source }) => source.describe(path.slice(mount.length)));
  }

  private async load(): Promise<void> {
    for (const mounted of [...this.stale]) {
      this.stale.delete(mounted);
      try {
        this.loaded.set(mounted, await this.read(mounted));
      } catch (error) {
        if (!this.loaded.has(mounted)) throw error;
        this.onError(error);
      }
    }
    const files = this.sources.toReversed().flatMap((mounted) => this.loaded.get(mounted) ?? []);
    const next = new Map(files.map((file) => [file.path, file]));
    const isSame =
      next.size === this.current.size &&
      [...next].every(([path, file]) => this.current.get(path) === file);
    if (!isSame) this.current = next;
  }

  private async read(mounted: MountedSource): Promise<ViewFile[]> {
    const { mount, source } = mounted;
    const before = new Map(this.loaded.get(mounted)?.map((file) => [file.path, file]));
    return [...(await source.load(this.isViewFile))]
      .filter(([path]) => this.isViewFile(path))
      .map(([path, content]) => {
        const old = before.get(mount + path);
        if (old?.holds(content)) return old;
        return new ViewFile(mount + path, source.describe(path), content, source.isEditable);
      });
  }
}
