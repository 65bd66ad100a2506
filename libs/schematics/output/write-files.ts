import { posix } from 'node:path';
import ts from 'typescript';
import { SetupError } from '../../common/index.js';
import type { App } from '../app/app.js';
import { importsOf, type Origin, PACKAGE_NAMES, parse } from './imports.js';
import { formatted } from './prettier.js';

/** Each file's text by its path; `false` for one that is not wanted. Code has no imports yet. */
export type Files = Record<string, string | false>;

const TEST_NAMES = ['afterAll', 'beforeAll', 'beforeEach', 'describe', 'expect', 'it'];

/** Writes all the files into a folder under the features folder, or none of them. */
export async function writeFiles(
  app: App,
  folder: string,
  files: Files,
  appNames: ReadonlyMap<string, Origin> = new Map(),
): Promise<void> {
  const base = posix.join(app.featuresFolder, folder);
  const texts = new Map(
    Object.entries(files).flatMap(([path, text]) => (text ? [[posix.join(base, path), text]] : [])),
  );
  refuseClashes(
    app,
    [...texts.keys()],
    Object.keys(files).map((path) => posix.join(base, path)),
  );

  const code = [...texts].filter(([path]) => path.endsWith('.ts')).map((file) => parse(...file));
  const origins = new Map([...PACKAGE_NAMES, ...appNames]);
  if (app.has('vitest')) for (const name of TEST_NAMES) origins.set(name, { from: 'vitest' });
  for (const { statements, fileName } of code) {
    for (const { name } of statements.filter(ts.isClassDeclaration)) {
      if (origins.has(name!.text)) {
        throw new SetupError(`The class ${name!.text} would hide another. Choose another name.`);
      }
      origins.set(name!.text, { from: fileName });
    }
  }
  for (const file of code) {
    const text = `${importsOf(file, origins, app.importSuffix)}\n${file.text.trim()}\n`;
    texts.set(file.fileName, text.trimStart());
  }
  for (const [path, text] of texts) app.tree.create(path, await formatted(path, text));
}

function refuseClashes(app: App, written: string[], all: string[]): void {
  const folders = new Set(all.map((path) => posix.dirname(path)));
  // File names are free, so a slice may be there under other names.
  const slices = app.sources
    .find(ts.isClassDeclaration)
    .filter((type) => app.sources.decoratorsOf(type).has('Feature'))
    .map((type) => type.getSourceFile().fileName.slice(1))
    .filter((path) => folders.has(posix.dirname(path)));
  const clashes = new Set([...written.filter((path) => app.tree.exists(path)), ...slices]);
  if (clashes.size === 0) return;
  throw new SetupError(
    `Nothing was written, as these files are in the way. Remove them, or choose another name:\n${[...clashes].join('\n')}`,
  );
}
