import { type FSWatcher, readFileSync, statSync, watch } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { SetupError, shortPath, walkFolder } from '../../common/index.js';
import { poll } from './poll.js';
import type { ViewFiles, ViewSource } from './view-source.js';

export interface FolderViewsOptions {
  /** Has the system report changes. */
  watch?: boolean;
  /** Looks for changes this often, in milliseconds, where a watcher sees none: on a network share. */
  pollInterval?: number;
}

/**
 * The views in a folder, laid out like the features folder.
 * @example
 * views: { sources: [folderViews('/srv/custom-views', { watch: true })] }
 */
export function folderViews(path: string, options: FolderViewsOptions = {}): ViewSource {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    throw new SetupError(`The view folder ${path} does not exist. Create it, or correct the path.`);
  }
  return new FolderSource(path, options);
}

/** The views in a folder of an installed package. */
export function packageViews(name: string, folder = 'views'): ViewSource {
  // Not `resolve`, as a package need not export its package.json, or have any code.
  const bases = [import.meta.url, join(process.cwd(), 'index.js')];
  const root = bases
    .flatMap((base) => createRequire(base).resolve.paths(name) ?? [])
    .map((modules) => join(modules, name))
    .find((candidate) => statSync(candidate, { throwIfNoEntry: false }));
  if (!root)
    throw new SetupError(`The package ${name}, which should hold views, is not installed.`);
  return folderViews(join(root, folder));
}

/** A folder that does not exist is empty. */
export class FolderSource implements ViewSource {
  private readonly watchers: FSWatcher[] = [];
  private readonly listeners = new Set<() => void>();
  private isWanted: (path: string) => boolean = () => true;

  constructor(
    private readonly root: string,
    private readonly options: FolderViewsOptions = {},
  ) {}

  describe(path: string): string {
    return shortPath(join(this.root, path));
  }

  load(isWanted: (path: string) => boolean): ViewFiles {
    this.isWanted = isWanted;
    this.closeWatchers();
    // A build tool may delete the folder and write it again.
    this.watchFolder(dirname(this.root), (name) => name === basename(this.root));
    const isRelevant = (name: string): boolean =>
      isWanted(`locales/${name}`) || !name.includes('.');
    const paths = walkFolder(this.root, (folder) => this.watchFolder(folder, isRelevant));
    return paths.filter(isWanted).flatMap((path) => {
      try {
        return [[path, readFileSync(join(this.root, path))] as const];
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === 'ENOENT') return []; // Deleted just now.
        throw error;
      }
    });
  }

  watch(changed: () => void): () => void {
    const { watch, pollInterval } = this.options;
    const stopPolling = pollInterval
      ? poll(pollInterval, () => this.version(), changed)
      : undefined;
    if (watch) this.listeners.add(changed);
    return () => {
      stopPolling?.();
      this.listeners.delete(changed);
      if (this.listeners.size === 0) this.closeWatchers();
    };
  }

  private version(): string {
    return walkFolder(this.root)
      .filter(this.isWanted)
      .map((path) => `${path} ${fileVersion(join(this.root, path))}`)
      .join('\n');
  }

  // One watcher per folder: on Linux, Node's recursive mode misses files that are replaced.
  private watchFolder(folder: string, isRelevant: (name: string) => boolean): void {
    if (this.listeners.size === 0) return;
    const changed = (): void => this.listeners.forEach((listener) => listener());
    try {
      const watcher = watch(folder, { persistent: false }, (_event, name) => {
        if (name === null || isRelevant(name)) changed();
      });
      this.watchers.push(watcher.on('error', changed));
    } catch {
      // The folder is gone or the system is out of watchers. Views still render.
    }
  }

  private closeWatchers(): void {
    for (const watcher of this.watchers.splice(0)) watcher.close();
  }
}

export function fileVersion(file: string): string {
  const { size, mtimeMs, ctimeMs } = statSync(file);
  return `${size} ${mtimeMs} ${ctimeMs}`;
}
