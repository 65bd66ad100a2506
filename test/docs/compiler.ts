import { existsSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import ts from 'typescript';
import { CHECKOUT } from '../packaging/workshop.js';
import { completed, parse } from './fragments.js';
import type { Block } from './markdown.js';

const HERE = join(CHECKOUT, 'test/docs');
const SURROUNDINGS = join(HERE, 'surroundings');
/** Not on disk. It has a folder for each page, whose blocks can import each other by path. */
const PAGES = join(HERE, 'pages');

/** Where a name that a block does not declare is sought, after its own page. The first wins. */
const USUAL = [
  join(SURROUNDINGS, 'usual.js'),
  ...['', '/typeorm', '/events', '/mail', '/testing', '/admin'].map(
    (entry) => `nestjs-feature-folders${entry}`,
  ),
  ...['cqrs', 'common', 'core', 'typeorm', 'swagger'].map((name) => `@nestjs/${name}`),
  'class-validator',
  'class-transformer',
  'typeorm',
  ...ts.sys
    .readDirectory(join(CHECKOUT, 'src'), ['.ts'], ['**/*.spec.ts', 'database/columns.ts'])
    .map(specifierOf),
];

function specifierOf(file: string) {
  return file.replace(/\.ts$/, '.js');
}

export function folderOf(page: string) {
  return join(PAGES, basename(page, '.md'));
}

/** Compiles the blocks in one program, with more files by their paths. Gives the errors. */
export function compile(blocks: Block[], more: Record<string, string> = {}) {
  const texts = new Map(Object.entries(more));
  const files = new Map<string, Block>();
  for (const block of blocks) {
    const named = block.path && join(folderOf(block.page), block.path);
    const file =
      named && !files.has(named) ? named : join(folderOf(block.page), `${block.line}.ts`);
    files.set(file, block);
    texts.set(file, `${completed(block.code)}\nexport {};\n`);
  }
  const surroundings = ts.sys.readDirectory(SURROUNDINGS, ['.ts']);
  const index = join(PAGES, 'usual.ts');
  texts.set(index, USUAL.map((from) => `import ${JSON.stringify(from)};`).join('\n'));
  const build = programBuilder(texts, [index, ...surroundings, ...files.keys()]);

  // The first program is only asked what each module exports.
  const draft = build();
  const checker = draft.getTypeChecker();
  const exportsOf = (from: string, node: ts.Node) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(node)!).map((symbol) => {
      const { flags } =
        symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
      const kind = flags & ts.SymbolFlags.Value ? '' : 'type ';
      return [
        symbol.name,
        `import { ${kind}${symbol.name} } from ${JSON.stringify(from)};`,
      ] as const;
    });
  const usual = draft
    .getSourceFile(index)!
    .statements.flatMap((each, at) => exportsOf(USUAL[at], (each as any).moduleSpecifier));
  for (const [file, { page, line }] of files) {
    const own = surroundings.filter((each) => basename(each, '.ts') === basename(page, '.md'));
    const siblings = [...files]
      .filter(([other, block]) => other !== file && block.page === page && block.line < line)
      .map(([other]) => other);
    const near = [...own, ...siblings.reverse()].flatMap((other) =>
      exportsOf(specifierOf(other), draft.getSourceFile(other)!),
    );
    const imports = new Map([...near, ...usual].reverse());
    const lines = freeNamesOf(texts.get(file)!).flatMap((name) => imports.get(name) ?? []);
    texts.set(file, texts.get(file) + lines.join('\n'));
  }

  const program = build();
  return [...surroundings, ...files.keys()].flatMap((file) => {
    const source = program.getSourceFile(file)!;
    const { page = relative(CHECKOUT, file), line = 1 } = files.get(file) ?? {};
    return [
      ...program.getSyntacticDiagnostics(source),
      ...program.getSemanticDiagnostics(source),
    ].map(({ start = 0, messageText }) => ({
      page,
      line: line + source.getLineAndCharacterOfPosition(start).line,
      message: ts.flattenDiagnosticMessageText(messageText, ' '),
    }));
  });
}

/** The names that the code uses, less those that its top level declares or imports. */
function freeNamesOf(code: string) {
  const [used, declared] = [new Set<string>(), new Set<string>()];
  const visit = (node: ts.Node, isTop: boolean) => {
    if (ts.isIdentifier(node)) used.add(node.text);
    const { name } = node as ts.NamedDeclaration;
    const isMention =
      ts.isExpression(node) || ts.isObjectLiteralElementLike(node) || ts.isTypeElement(node);
    if (isTop && name && ts.isIdentifier(name) && !isMention) declared.add(name.text);
    const isScope = ts.isFunctionLike(node) || ts.isClassLike(node) || ts.isBlock(node);
    node.forEachChild((child) => visit(child, isTop && !isScope));
  };
  visit(parse(code), true);
  return [...used].filter((name) => !declared.has(name));
}

/** Programs over `texts` and the disk, which share the files that they have parsed. */
function programBuilder(texts: Map<string, string>, roots: string[]) {
  const { config } = ts.readConfigFile(join(CHECKOUT, 'tsconfig.json'), ts.sys.readFile);
  // No DOM, whose globals would stand in for a missing `name`, `event` or `location`.
  const settings = { ...config.compilerOptions, lib: ['ES2023'], noEmit: true };
  const { options } = ts.parseJsonConfigFileContent(
    { compilerOptions: settings, files: ['libs/index.ts'] },
    ts.sys,
    CHECKOUT,
  );
  // What a page imports and does not show is in the app that was there before.
  const onDisk = (file: string) =>
    file.startsWith(PAGES)
      ? join(HERE, 'old-app', ...relative(PAGES, file).split('/').slice(1))
      : file;
  const disk = ts.createCompilerHost(options);
  const parsed = new Map<string, ts.SourceFile>();
  const host: ts.CompilerHost = {
    ...disk,
    directoryExists: (path) => path.startsWith(PAGES) || existsSync(path),
    fileExists: (file) => texts.has(file) || disk.fileExists(onDisk(file)),
    readFile: (file) => texts.get(file) ?? disk.readFile(onDisk(file)),
    getSourceFile(file, version) {
      if (parsed.has(file) && !texts.has(file)) return parsed.get(file);
      const text = host.readFile(file);
      if (text !== undefined) parsed.set(file, ts.createSourceFile(file, text, version));
      return parsed.get(file);
    },
  };
  return () => ts.createProgram(roots, options, host);
}
