import { unzipSync, type UnzipFileInfo } from 'fflate';
import { readFileSync, statSync } from 'node:fs';
import { SetupError, shortPath } from '../../common/index.js';
import { fileVersion } from './folder-source.js';
import { poll } from './poll.js';
import type { ViewFiles, ViewSource } from './view-source.js';

export interface ZipViewsOptions {
  /** The folder in the archive that stands for the features folder. By default, its top. */
  folder?: string;
  /**
   * In bytes, of the archive and of its view files unpacked.
   * @default 20_000_000
   */
  maxSize?: number;
  /** Looks for a new archive this often, in milliseconds. */
  pollInterval?: number;
}

/** The views in a ZIP file. Nothing is unpacked to disk. */
export function zipViews(file: string, options: ZipViewsOptions = {}): ViewSource {
  const { maxSize = 20_000_000, pollInterval } = options;
  // Some Windows tools write backslashes.
  const pathOf = (name: string): string => name.replaceAll('\\', '/').replace(/^\.\//, '');
  const top = pathOf(options.folder ?? '').replace(/(?<=[^/])$/, '/');

  const load = (isWanted: (path: string) => boolean): ViewFiles => {
    const tooLarge = new Error(
      `it is larger than the limit of ${maxSize} bytes (the option maxSize)`,
    );
    let total = 0;
    // An entry is never inflated past the size that it declares, so this bounds memory.
    const filter = ({ name, size, originalSize }: UnzipFileInfo): boolean => {
      const path = pathOf(name);
      if (!path.startsWith(top) || !isWanted(path) || /(^|\/)(\.|__MACOSX\/)/.test(path))
        return false;
      if ((total += Math.max(size, originalSize)) > maxSize) throw tooLarge;
      return true;
    };
    try {
      if (statSync(file).size > maxSize) throw tooLarge;
      const entries = Object.entries(unzipSync(readFileSync(file), { filter }));
      if (entries.length === 0) throw new Error(`it has no view files${top && ` under ${top}`}`);
      return entries.map(([name, content]) => [pathOf(name).slice(top.length), content]);
    } catch (cause) {
      throw new SetupError(
        `The archive ${shortPath(file)} was refused: ${(cause as Error).message}.`,
        { cause },
      );
    }
  };

  return {
    isEditable: true,
    describe: (path) => `${shortPath(file)}:${top}${path}`,
    load,
    watch: pollInterval
      ? (changed) => poll(pollInterval, () => fileVersion(file), changed)
      : undefined,
  };
}
