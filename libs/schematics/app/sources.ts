import type { DirEntry, Tree } from '@angular-devkit/schematics';
import { posix } from 'node:path';
import ts from 'typescript';
import { TextFile } from './text-file.js';

const NOT_SOURCE = /[.-](spec|test)\.\w+$|\.d\.\w+$/;

/** The app's own TypeScript. Packages are not read: names and constants are all we follow. */
export class Sources {
  readonly files: readonly ts.SourceFile[];
  private readonly checker: ts.TypeChecker;

  constructor(tree: Tree, root: string) {
    const program = ts.createProgram({
      rootNames: pathsUnder(tree.getDir(root)),
      options: {
        ...aliasesOf(tree),
        module: ts.ModuleKind.ESNext,
        moduleResolution: ts.ModuleResolutionKind.Bundler,
        noLib: true,
        types: [],
      },
      host: hostOf(tree),
    });
    this.files = program.getSourceFiles().filter((file) => !file.isDeclarationFile);
    this.checker = program.getTypeChecker();
  }

  /** Every node of the app that passes the test. */
  find<Found extends ts.Node>(test: (node: ts.Node) => node is Found): Found[] {
    return this.files.flatMap((file) => descendants(file, test));
  }

  /** The calls of, say, `DbModule.forRoot`. */
  calls(callee: RegExp): ts.CallExpression[] {
    return this.find(ts.isCallExpression).filter(
      ({ expression: called }) =>
        ts.isPropertyAccessExpression(called) &&
        callee.test(`${this.nameOf(called.expression)}.${called.name.text}`),
    );
  }

  /** The name under which a package exports what `node` refers to. */
  nameOf(node: ts.Node): string {
    if (ts.isPropertyAccessExpression(node)) return node.name.text;
    if (ts.isQualifiedName(node)) return node.right.text;
    if (!ts.isIdentifier(node)) return '';
    const declared = this.checker.getSymbolAtLocation(node)?.declarations?.[0];
    return (declared && ts.isImportSpecifier(declared) && declared.propertyName?.text) || node.text;
  }

  /** Where a name is declared, through imports and barrels. */
  declarationOf(node: ts.Node): ts.Declaration | undefined {
    const symbol = ts.isShorthandPropertyAssignment(node.parent)
      ? this.checker.getShorthandAssignmentValueSymbol(node.parent)
      : this.checker.getSymbolAtLocation(node);
    const target = symbol && this.unaliased(symbol);
    return target?.valueDeclaration ?? target?.declarations?.[0];
  }

  /** The name that imports a declaration from its file. */
  exportNameOf(declaration: ts.Declaration): string | undefined {
    const file = this.checker.getSymbolAtLocation(declaration.getSourceFile());
    const exported = file ? this.checker.getExportsOfModule(file) : [];
    return exported.find((symbol) => this.unaliased(symbol).valueDeclaration === declaration)?.name;
  }

  /** The calls that decorate a node, by the decorator's name. */
  decoratorsOf(node: ts.HasDecorators): Map<string, readonly ts.Expression[]> {
    const calls = (ts.getDecorators(node) ?? []).map(({ expression }) => expression);
    return new Map(
      calls
        .filter(ts.isCallExpression)
        .map((call) => [this.nameOf(call.expression), call.arguments]),
    );
  }

  /** The expression behind a constant's name. */
  resolve(node: ts.Expression, depth = 0): ts.Expression {
    if (
      ts.isAsExpression(node) ||
      ts.isSatisfiesExpression(node) ||
      ts.isParenthesizedExpression(node)
    ) {
      return this.resolve(node.expression, depth);
    }
    const isName = ts.isIdentifier(node) || ts.isPropertyAccessExpression(node);
    const declared = isName && depth < 20 ? this.declarationOf(node) : undefined;
    const isConstant =
      declared && (ts.isVariableDeclaration(declared) || ts.isPropertyAssignment(declared));
    return isConstant && declared.initializer
      ? this.resolve(declared.initializer, depth + 1)
      : node;
  }

  /** The value of a literal, a constant or an enum's member. */
  valueOf(given: ts.Expression | undefined): Literal | undefined {
    if (!given) return undefined;
    const node = this.resolve(given);
    if (ts.isStringLiteralLike(node)) return node.text;
    if (ts.isNumericLiteral(node)) return Number(node.text);
    if (node.kind === ts.SyntaxKind.TrueKeyword) return true;
    if (node.kind === ts.SyntaxKind.FalseKeyword) return false;
    if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken) {
      const value = this.valueOf(node.operand);
      return typeof value === 'number' ? -value : undefined;
    }
    const member = this.declarationOf(node);
    return member && ts.isEnumMember(member) ? this.valueOfMember(member) : undefined;
  }

  valueOfMember(member: ts.EnumMember): string | number | undefined {
    return this.checker.getConstantValue(member);
  }

  /** The properties of the objects among `nodes`, with those that they spread. */
  optionsOf(nodes: readonly ts.Expression[] = []): Map<string, ts.Expression> {
    const objects = nodes.map((node) => this.resolve(node)).filter(ts.isObjectLiteralExpression);
    const entriesOf = (property: ts.ObjectLiteralElementLike): [string, ts.Expression][] => {
      if (ts.isSpreadAssignment(property)) return [...this.optionsOf([property.expression])];
      if (ts.isShorthandPropertyAssignment(property)) return [[property.name.text, property.name]];
      return ts.isPropertyAssignment(property) ? [[keyOf(property), property.initializer]] : [];
    };
    return new Map(objects.flatMap(({ properties }) => properties.flatMap(entriesOf)));
  }

  private unaliased(symbol: ts.Symbol): ts.Symbol {
    return symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }
}

export type Literal = string | number | boolean;

export function keyOf({ name }: { name?: ts.PropertyName }): string {
  return name && 'text' in name ? name.text : '';
}

/** From the app's folder, with no slash in front. */
export function pathOf(node: ts.Node): string {
  return node.getSourceFile().fileName.slice(1);
}

export function descendants<Found extends ts.Node>(
  root: ts.Node,
  test: (node: ts.Node) => node is Found,
): Found[] {
  const found: Found[] = [];
  const visit = (node: ts.Node): void => {
    if (test(node)) found.push(node);
    node.forEachChild(visit);
  };
  visit(root);
  return found;
}

function pathsUnder(folder: DirEntry): string[] {
  const own = folder.subfiles.filter((name) => /\.[cm]?ts$/.test(name) && !NOT_SOURCE.test(name));
  const inner = folder.subdirs.filter((name) => name !== 'node_modules' && !name.startsWith('.'));
  return [
    ...own.map((name) => posix.join(folder.path, name)),
    ...inner.flatMap((name) => pathsUnder(folder.dir(name))),
  ];
}

function aliasesOf(tree: Tree): ts.CompilerOptions {
  if (!tree.exists('tsconfig.json')) return {};
  const { text } = new TextFile(tree, 'tsconfig.json');
  const config = ts.parseConfigFileTextToJson('tsconfig.json', text).config as
    { compilerOptions?: { paths?: Record<string, string[]>; baseUrl?: string } } | undefined;
  const { paths, baseUrl = '.' } = config?.compilerOptions ?? {};
  return { paths, baseUrl: posix.join('/', baseUrl) };
}

function hostOf(tree: Tree): ts.CompilerHost {
  const fileExists = (path: string): boolean =>
    !path.includes('/node_modules/') && tree.exists(path);
  const readFile = (path: string): string => new TextFile(tree, path).text;
  return {
    fileExists,
    readFile,
    getSourceFile: (path, version) => ts.createSourceFile(path, readFile(path), version, true),
    getDefaultLibFileName: () => 'lib.d.ts',
    getCurrentDirectory: () => '/',
    getCanonicalFileName: (path) => path,
    getNewLine: () => '\n',
    useCaseSensitiveFileNames: () => true,
    writeFile: () => undefined,
  };
}
