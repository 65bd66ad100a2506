import { statSync } from 'node:fs';
import { basename, isAbsolute, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isWithin, SetupError, shortPath, walkFolder } from '../../common/index.js';
import type { DiscoveryOptions } from '../options.js';

export interface LoadedFile {
  /** From the root, with forward slashes. */
  readonly path: string;
  readonly exports: readonly unknown[];
}

const CODE = /\.[cm]?[jt]s$/;
const NOT_SERVER_CODE = /[.-](spec|test)\.\w+$|\.d\.[cm]?ts$|\.client\.|(^|\/)__\w+__\//;
/** What webpack and Rspack make of `import(url)`. It can load nothing. */
const BUNDLED = /__webpack_require__|__rspack_/;

/** Imports the code under the root. */
export async function loadFiles(options: DiscoveryOptions): Promise<LoadedFile[]> {
  const { root, modules } = options;
  if (typeof root !== 'string' || !isAbsolute(root)) {
    throw new SetupError(
      `The option root is ${JSON.stringify(root)}. Give an absolute path, such as join(import.meta.dirname, 'features').`,
    );
  }
  const load = options.import ?? ((url: string): Promise<unknown> => import(url));
  if (!modules && BUNDLED.test(String(load))) {
    throw new SetupError(
      `The app is bundled, so its slices are not files in ${root}. Replace the option import with modules, as docs/platforms.md shows.`,
    );
  }
  const loaders = modules
    ? byPathFromRoot(modules, root).map(([path, value]) => ({
        path,
        load: (): unknown => (typeof value === 'function' ? (value as () => unknown)() : value),
      }))
    : pathsUnder(root).map((path) => ({
        path,
        load: () => importFile(join(root, path), load),
      }));

  const files: LoadedFile[] = [];
  // In turn, so that files that import each other load the same way each time.
  for (const { path, load } of loaders.filter(({ path }) => !NOT_SERVER_CODE.test(path))) {
    try {
      files.push({ path, exports: exportsOf(await load()) });
    } catch (cause) {
      const { message } = cause as Error;
      const advice = adviceFor(cause as Error, path, options);
      const file = shortPath(join(root, path));
      throw new SetupError(`${file} could not be loaded: ${message}${advice}`, { cause });
    }
  }
  return files;
}

async function importFile(file: string, load: (url: string) => Promise<unknown>): Promise<unknown> {
  const url = pathToFileURL(file).href;
  try {
    return await load(url);
  } catch (error) {
    // For CommonJS, a compiler may turn the app's `import()` into `require()`, which takes no URL.
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'MODULE_NOT_FOUND' && message.includes(`'${url}'`)) return load(file);
    throw error;
  }
}

/** A bundler's glob, such as `./features/**`, starts its keys with the root's own name. */
function byPathFromRoot(modules: Record<string, unknown>, root: string): [string, unknown][] {
  const entries = Object.entries(modules).map(([key, value]): [string, unknown] => {
    const path = isAbsolute(key) && isWithin(key, root) ? relative(root, key) : key;
    return [path.replaceAll('\\', '/').replace(/^\.?\//, ''), value];
  });
  const top = `${basename(root)}/`;
  const startAbove = entries.every(([path]) => path.startsWith(top));
  return startAbove ? entries.map(([path, value]) => [path.slice(top.length), value]) : entries;
}

function pathsUnder(root: string): string[] {
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory()) {
    throw new SetupError(
      `The features folder ${root} does not exist. Correct the option root, or add a slice and build again. A bundled app needs the option modules.`,
    );
  }
  const paths = new Set(walkFolder(root).filter((path) => CODE.test(path)));
  // Where code is compiled beside its source, load it once.
  return [...paths].filter((path) => !path.endsWith('ts') || !paths.has(path.replace(/ts$/, 'js')));
}

function exportsOf(module: unknown): unknown[] {
  const exported = (module ?? {}) as Record<string, unknown>;
  // Node cannot always name the exports of a CommonJS file; they are all in its default.
  const common = typeof exported.default === 'object' ? (exported.default ?? {}) : {};
  return [...Object.values(exported), ...Object.values(common)];
}

function adviceFor(error: Error, path: string, options: DiscoveryOptions): string {
  const early = /Cannot access '(.+)' before initialization/.exec(error.message)?.[1];
  if (early) {
    return (
      `\nFiles import each other, and one needs ${early} while it loads. If it is the type of a ` +
      `decorated field, write Relation<${early}> in an entity, or \`${early} & {}\` elsewhere. ` +
      `If a decorator takes it, move ${early} to a file of its own.`
    );
  }
  const isUncompiled =
    error.name === 'SyntaxError' || /^ERR_/.test(String((error as { code?: string }).code));
  if (path.endsWith('ts') && isUncompiled && !options.import && !options.modules) {
    return '\nUnder a test runner such as Vitest, pass your own loader to forRoot: import: (url) => import(url).';
  }
  return '';
}
