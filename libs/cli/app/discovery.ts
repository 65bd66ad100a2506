import { join, posix, resolve } from 'node:path';
import type { ClassDeclaration, SourceFile } from 'typescript';
import { shortPath } from '../../common/index.js';
import { loadFiles } from '../../features/index.js';
import { ts } from '../code/typescript.js';
import { UsageError } from '../usage-error.js';
import type { Mount } from './mounts.js';
import type { Reader } from './reader.js';

/** A file that the app would load. */
export interface FeatureFile {
  readonly source: SourceFile;
  readonly mount: Mount;
  /** From the app's root, with an area's prefix in front. */
  readonly folder: string;
  /** Those that it exports. */
  readonly classes: readonly ClassDeclaration[];
}

export async function findFiles(reader: Reader, mount: Mount): Promise<FeatureFile[]> {
  const { code, report } = reader;
  const { root, prefix } = mount;
  // The app's own discovery, with a loader that loads nothing.
  const listed = await loadFiles({ root, import: () => Promise.resolve({}) });
  const files = listed.flatMap(({ path }): FeatureFile[] => {
    const file = resolve(join(root, path));
    const source = code.program.getSourceFile(file.replace(/js$/, 'ts'));
    if (!source) {
      const place = { file, text: '', line: 1, column: 1 };
      report.note(place, 'The tsconfig does not include this file, so it is not read.');
      return [];
    }
    const folder = posix.join(prefix, posix.dirname(path)).replace(/^\.$/, '');
    return [{ source, mount, folder, classes: exportedBy(source, reader) }];
  });
  if (files.length > 0 || listed.length === 0) return files;
  throw new UsageError(
    `The tsconfig includes no file in ${shortPath(root)}. Name the one that does with --project.`,
  );
}

function exportedBy(source: SourceFile, { code }: Reader): ClassDeclaration[] {
  const { checker } = code;
  const module = checker.getSymbolAtLocation(source);
  const exported = (module ? checker.getExportsOfModule(module) : []).map((symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
  );
  return code
    .classesIn(source)
    .filter((own) => exported.some(({ valueDeclaration }) => valueDeclaration === own));
}
