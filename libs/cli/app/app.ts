import type { ClassDeclaration } from 'typescript';
import type { Compiler } from '../code/compiler.js';
import type { Project } from '../code/project.js';
import { type FeatureFile, findFiles } from './discovery.js';
import { findMounts, type Mount, type Overrides } from './mounts.js';
import { Reader } from './reader.js';
import { findHandlers, findSlices, type Slice } from './slices.js';
import { ViewFiles } from './view-files.js';

/** An app, as its files describe it. */
export interface App {
  readonly reader: Reader;
  readonly mounts: readonly Mount[];
  readonly files: readonly FeatureFile[];
  readonly slices: readonly Slice[];
  /** By the symbol of the message's class. */
  readonly handlers: ReadonlyMap<unknown, ClassDeclaration>;
  readonly views: ViewFiles;
}

export async function readApp(
  project: Project,
  compiler: Compiler,
  overrides: Overrides = {},
): Promise<App> {
  const reader = new Reader(project, compiler.programOf(project.config));
  const mounts = findMounts(reader, overrides);
  const files = (await Promise.all(mounts.map((mount) => findFiles(reader, mount)))).flat();
  const handlers = findHandlers(reader);
  const slices = findSlices(reader, files, handlers);
  const views = await ViewFiles.load(reader, mounts, files);
  return { reader, mounts, files, slices, handlers, views };
}
