import ts from 'typescript';
import { PACKAGE, SetupError } from '../../common/index.js';
import { formatted } from '../output/prettier.js';
import type { App } from './app.js';
import { descendants, keyOf, pathOf } from './sources.js';
import { TextFile } from './text-file.js';

/** An item for the root module's `imports`. */
export interface ModuleImport {
  readonly lines: readonly string[];
  /** The package of each name that the lines use. */
  readonly names: Record<string, string>;
  /** A package of global types that the lines need. */
  readonly types?: string;
}

type Edit = [start: number, end: number, text: string];

/** `DbModule`, unless the app has it. */
export function missingDbModule(app: App): ModuleImport[] {
  if (app.sources.calls(/^DbModule\.forRoot$/).length > 0) return [];
  return [{ lines: ['DbModule.forRoot()'], names: { DbModule: `${PACKAGE}/typeorm` } }];
}

export function hasDataSource(app: App): boolean {
  return app.sources.calls(/^TypeOrmModule\.forRoot(Async)?$/).length > 0;
}

export const NO_DATA_SOURCE =
  'DbModule needs a data source: import TypeOrmModule.forRoot() before you start the app.';

export async function addToRootModule(app: App, added: readonly ModuleImport[]): Promise<void> {
  if (added.length === 0) return;
  const { rootModule, sources } = app;
  const file = new TextFile(app.tree, pathOf(rootModule));
  const [given] = sources.decoratorsOf(rootModule).get('Module')!;
  const metadata = given && sources.resolve(given);
  if (!metadata || !ts.isObjectLiteralExpression(metadata) || pathOf(metadata) !== file.path) {
    throw cannotEdit(file, added);
  }
  const edits = [...listEdits(metadata, added, file), importEdit(metadata.getSourceFile(), added)];
  let { text } = file;
  for (const [start, end, inserted] of edits.sort(([a], [b]) => a - b).reverse()) {
    text = text.slice(0, start) + inserted.replace(/\r?\n/g, file.eol) + text.slice(end);
  }
  for (const { types } of added) {
    const reference = `/// <reference types="${types}" />`;
    if (types && !text.includes(reference)) text = reference + file.eol + text;
  }
  // A file that Prettier does not keep would change all over.
  const isKept = (await formatted(file.path, file.text)) === file.text;
  file.write(isKept ? await formatted(file.path, text) : text);
}

function listEdits(
  metadata: ts.ObjectLiteralExpression,
  added: readonly ModuleImport[],
  file: TextFile,
): Edit[] {
  const { indent } = file;
  const items = added.map(({ lines }) => `\n${lines.join('\n')},`).join('');
  const list = items.replace(/\n( {2})?/g, (_, inner) => `\n${indent.repeat(inner ? 3 : 2)}`);
  const close = `\n${indent}]`;
  const { properties } = metadata;
  const index = properties.findIndex((property) => keyOf(property) === 'imports');
  // What it spreads may hold imports, which would replace ours or be replaced.
  if (properties.slice(index + 1).some(ts.isSpreadAssignment)) throw cannotEdit(file, added);
  if (index < 0) {
    const end = properties.length === 0 ? '\n' : '';
    return [[properties.pos, properties.pos, `\n${indent}imports: [${list}${close},${end}`]];
  }
  const property = properties[index];
  const value = ts.isPropertyAssignment(property) ? property.initializer : property;
  if (!ts.isArrayLiteralExpression(value)) {
    const spread = `imports: [\n${indent}${indent}...${value.getText()},${list}${close}`;
    return [[property.getStart(), property.end, spread]];
  }
  const { elements } = value;
  const end = value.getStart() + value.getText().slice(0, -1).trimEnd().length;
  const needsComma = elements.length > 0 && !elements.hasTrailingComma;
  return [
    [elements.end, elements.end, needsComma ? ',' : ''],
    [end, value.end, list + close],
  ];
}

function importEdit(source: ts.SourceFile, added: readonly ModuleImport[]): Edit {
  const imports = source.statements.filter(ts.isImportDeclaration);
  const known = imports.flatMap((each) => descendants(each, ts.isImportSpecifier));
  const lines = added
    .flatMap(({ names }) => Object.entries(names))
    .filter(([name]) => !known.some((specifier) => specifier.name.text === name))
    .sort(([, a], [, b]) => (a < b ? -1 : 1))
    .map(([name, from]) => `\nimport { ${name} } from '${from}';`);
  const isPackage = ({ moduleSpecifier }: ts.ImportDeclaration): boolean =>
    !(moduleSpecifier as ts.StringLiteral).text.startsWith('.');
  const { end } = imports.findLast(isPackage) ?? imports.at(-1) ?? { end: 0 };
  const after = ts.getTrailingCommentRanges(source.text, end)?.at(-1)?.end ?? end;
  return [after, after, lines.join('')];
}

function cannotEdit({ path }: TextFile, added: readonly ModuleImport[]): SetupError {
  const code = added.map(({ lines }) => `${lines.join('\n')},`).join('\n');
  return new SetupError(
    `The imports of the module in ${path} are not written out there. Add this to them, and run the command again:\n${code}`,
  );
}
