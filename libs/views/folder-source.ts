import { type FSWatcher, readFileSync, watch } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { shortPath, walkFolder } from '../common/index.js';
import type { ViewFiles, ViewSource } from './view-source.js';

/** The view files under a folder on disk. A folder that does not exist is empty. */
export class FolderSource implements ViewSource {
  private watchers: FSWatcher[] = [];
  private changed?: () => void;

  constructor(
    private readonly root: string,
    private readonly isViewFile: (name: string) => boolean,
  ) {}

  describe(path: string): string {
    return shortPath(join(this.root, path));
  }

  load(): ViewFiles {
    this.closeWatchers();
    // A build tool may delete the folder and write it again.
    this.watchFolder(dirname(this.root), (name) => name === basename(this.root));
    const isRelevant = (name: string): boolean => this.isViewFile(name) || !name.includes('.');
    const paths = walkFolder(this.root, (folder) => this.watchFolder(folder, isRelevant));
    return paths.filter(this.isViewFile).flatMap((path) => {
      try {
        return [[path, readFileSync(join(this.root, path))] as const];
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === 'ENOENT') return []; // Deleted just now.
        throw error;
      }
    });
  }

  watch(changed: () => void): () => void {
    this.changed = changed;
    return () => {
      this.changed = undefined;
      this.closeWatchers();
    };
  }

  // One watcher per folder: on Linux, Node's recursive mode misses files that are replaced.
  private watchFolder(folder: string, isRelevant: (name: string) => boolean): void {
    const { changed } = this;
    if (!changed) return;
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
