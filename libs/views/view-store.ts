import { ViewFile } from './view-file.js';
import type { ViewSource } from './view-source.js';

export interface MountedSource {
  /** Where the source's files appear in the tree, with a slash at its end. */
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
  private stops: (() => void)[] = [];

  /** Of two sources with the same path, the earlier wins. */
  constructor(private readonly sources: readonly MountedSource[]) {
    this.stale = new Set(sources);
  }

  /** A new map after each change. */
  get files(): ReadonlyMap<string, ViewFile> {
    return this.current;
  }

  watch(): void {
    this.stops = this.sources.flatMap(
      (mounted) => mounted.source.watch?.(() => this.stale.add(mounted)) ?? [],
    );
  }

  close(): void {
    for (const stop of this.stops.splice(0)) stop();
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
      .filter(({ mount }) => path.startsWith(mount))
      .map(({ mount, source }) => source.describe(path.slice(mount.length)));
  }

  private async load(): Promise<void> {
    for (const mounted of [...this.stale]) {
      this.stale.delete(mounted);
      try {
        this.loaded.set(mounted, await this.read(mounted));
      } catch (error) {
        this.stale.add(mounted);
        throw error;
      }
    }
    const files = this.sources.toReversed().flatMap((mounted) => this.loaded.get(mounted) ?? []);
    this.current = new Map(files.map((file) => [file.path, file]));
  }

  private async read(mounted: MountedSource): Promise<ViewFile[]> {
    const { mount, source } = mounted;
    const before = new Map(this.loaded.get(mounted)?.map((file) => [file.path, file]));
    return Array.from(await source.load(), ([path, content]) => {
      const old = before.get(mount + path);
      return old?.holds(content) ? old : new ViewFile(mount + path, source.describe(path), content);
    });
  }
}
