import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { calleeOf, descendantsOf } from '../code/code.js';
import { DYNAMIC, type Given } from '../code/constants.js';
import { ts } from '../code/typescript.js';
import type { Reader } from './reader.js';

export interface ViewOptions {
  readonly locale?: string;
  readonly legacy?: readonly string[];
  readonly locations?: readonly string[];
  /** Of the files of another template language. */
  readonly extension?: string;
  /** The folders that `views.sources` lists, and `'features'` where it stands. */
  readonly sources: readonly string[];
  /** Some views may be where they cannot be read, such as in a database. */
  readonly isPartial: boolean;
}

/** The options of `forRoot` that decide where a view is found. */
export function viewOptionsOf(reader: Reader, given: Given): ViewOptions {
  const { constants } = reader;
  const options = runtimeOptionsOf(reader, given);
  const views = constants.property(options, 'views');
  let isPartial = false;
  const listed = (
    name: string,
    read: (item: Given) => string | undefined,
  ): string[] | undefined => {
    const list = constants.property(views, name);
    const items = constants.items(list).map(read);
    isPartial ||= items.includes(undefined);
    const known = items.filter((item) => item !== undefined);
    return list === undefined || (known.length === 0 && items.length > 0) ? undefined : known;
  };
  const engine = constants.property(views, 'engine');
  const extension = constants.text(constants.property(engine, 'extension'));
  return {
    locale: constants.text(constants.property(options, 'locale')),
    legacy: listed('legacy', (item) => reader.folderAt(item)),
    locations: listed('locations', (item) => constants.text(item)),
    sources: listed('sources', (item) => sourceOf(reader, item)) ?? [],
    extension,
    isPartial: isPartial || (engine !== undefined && extension === undefined),
  };
}

/** For `forRootAsync`, what its factory returns. */
function runtimeOptionsOf({ constants }: Reader, options: Given): Given {
  const factory = constants.property(options, 'useFactory');
  if (factory === undefined) return options;
  if (factory === DYNAMIC || !(ts.isArrowFunction(factory) || ts.isFunctionExpression(factory))) {
    return DYNAMIC;
  }
  if (!ts.isBlock(factory.body)) return factory.body;
  const returns = descendantsOf(factory.body, ts.isReturnStatement).filter(
    (statement) => ts.findAncestor(statement, ts.isFunctionLike) === factory,
  );
  return returns.length === 1 ? returns[0].expression : DYNAMIC;
}

function sourceOf(reader: Reader, source: Given): string | undefined {
  const { constants, project } = reader;
  if (typeof source !== 'object' || !ts.isCallExpression(source)) return constants.text(source);
  const [first, second] = source.arguments;
  if (calleeOf(source) === 'folderViews') return reader.folderAt(first);
  const name = calleeOf(source) === 'packageViews' && constants.text(first);
  const folder = second ? constants.text(second) : 'views';
  if (!name || folder === undefined) return undefined;
  const searched = createRequire(join(project.folder, 'index.js')).resolve.paths(name) ?? [];
  return searched.map((modules) => join(modules, name, folder)).find(existsSync);
}
