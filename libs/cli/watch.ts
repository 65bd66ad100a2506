import { type FSWatcher, watch as watchFolder } from 'node:fs';
import { extname, relative } from 'node:path';
import { isWithin, walkFolder } from '../common/index.js';
import { mediaTypeOf } from '../views/index.js';

/** An editor or a generator writes several files in a row. */
const QUIET_MS = 100;

export interface Watched {
  readonly folders: readonly string[];
  /** The build's output. */
  readonly ignored?: string;
}

/**
 * Runs `work` now and after each change, until the signal aborts. `work` says what to watch as
 * soon as it knows, so that a change during a run leads to another.
 */
export async function watch(
  work: (follow: (watched: Watched) => void) => Promise<unknown>,
  signal?: AbortSignal,
): Promise<void> {
  let watchers: FSWatcher[] = [];
  let timer: NodeJS.Timeout | undefined;
  let isStale = true;
  let wake = (): void => undefined;
  const changed = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      isStale = true;
      wake();
    }, QUIET_MS);
  };
  const follow = (watched: Watched): void => {
    const old = watchers;
    watchers = watchAll(watched, changed);
    for (const watcher of old) watcher.close();
  };
  signal?.addEventListener('abort', () => wake());
  try {
    while (!signal?.aborted) {
      if (isStale) {
        isStale = false;
        await work(follow);
      } else {
        await new Promise<void>((resolve) => (wake = resolve));
      }
    }
  } finally {
    clearTimeout(timer);
    for (const watcher of watchers) watcher.close();
  }
}

// One watcher per folder: on Linux, Node's recursive mode misses files that are replaced.
function watchAll({ folders, ignored }: Watched, changed: () => void): FSWatcher[] {
  const all = new Set<string>();
  for (const top of folders) if (!all.has(top)) walkFolder(top, (folder) => all.add(folder));
  // The compiler spells a Windows path in its own way, so paths are not compared as text.
  const isApart = ignored !== undefined && folders.every((top) => relative(top, ignored) !== '');
  const isBuilt = (folder: string): boolean => isApart && isWithin(folder, ignored);
  return [...all]
    .filter((folder) => !isBuilt(folder))
    .flatMap((folder) => {
      try {
        const watcher = watchFolder(folder, (_event, name) => matters(name) && changed());
        return watcher.on('error', changed);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === 'ENOENT') return []; // Deleted just now.
        throw error;
      }
    });
}

/** A name with no extension may be a folder's. */
function matters(name: string | null): boolean {
  return name === null || /^(\.([cm]?ts|hbs|json))?$/.test(extname(name)) || !!mediaTypeOf(name);
}
