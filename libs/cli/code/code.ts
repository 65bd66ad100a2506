import { posix, resolve } from 'node:path';
import type {
  CallExpression,
  ClassDeclaration,
  Declaration,
  Node,
  Program,
  SourceFile,
  Symbol as TsSymbol,
  Type,
  TypeChecker,
} from 'typescript';
import { PACKAGE } from '../../common/index.js';
import type { Place } from '../report.js';
import { UsageError } from '../usage-error.js';
import { ts } from './typescript.js';

const TEST = /[.-](spec|test)\.\w+$/;

/** An app's code, which is read and never run. */
export class Code {
  readonly checker: TypeChecker;
  /** The app's own files, without its tests. */
  readonly sources: readonly SourceFile[];
  private readonly library: string;

  constructor(readonly program: Program) {
    this.checker = program.getTypeChecker();
    const own = program
      .getSourceFiles()
      .filter((file) => !file.isDeclarationFile && !program.isSourceFileFromExternalLibrary(file));
    this.library = this.findLibrary(own);
    this.sources = own.filter((file) => !this.isInLibrary(file) && !TEST.test(file.fileName));
  }

  /** What a name stands for, through imports and exports. */
  symbolOf(node: Node): TsSymbol | undefined {
    const { checker } = this;
    const symbol = ts.isShorthandPropertyAssignment(node.parent)
      ? checker.getShorthandAssignmentValueSymbol(node.parent)
      : checker.getSymbolAtLocation(node);
    return symbol && symbol.flags & ts.SymbolFlags.Alias
      ? checker.getAliasedSymbol(symbol)
      : symbol;
  }

  /** The name under which it was declared, whatever an import calls it. */
  nameOf(node: Node): string {
    const symbol = this.symbolOf(node);
    return symbol?.declarations?.length ? symbol.name : node.getText();
  }

  isInLibrary(node: Node | undefined): boolean {
    return node?.getSourceFile().fileName.startsWith(this.library) ?? false;
  }

  /** Whether it is the library's export of that name. */
  isOurs(symbol: TsSymbol | undefined, name: string): boolean {
    return symbol?.name === name && this.isInLibrary(symbol.declarations?.[0]);
  }

  decoratorsOf(node: Node): CallExpression[] {
    const decorators = (ts.canHaveDecorators(node) && ts.getDecorators(node)) || [];
    return decorators.map(({ expression }) => expression).filter(ts.isCallExpression);
  }

  decorator(node: Node, name: string): CallExpression | undefined {
    return this.decoratorsOf(node).find(({ expression }) => this.nameOf(expression) === name);
  }

  classesIn(file: SourceFile): ClassDeclaration[] {
    return file.statements.filter(ts.isClassDeclaration);
  }

  /** The type of a class's instances. */
  instanceOf(declaration: Declaration): Type {
    return this.checker.getTypeAtLocation(declaration);
  }

  /** The class and its bases, mixins included. */
  lineageOf(type: Type): Type[] {
    if (type.isIntersection()) return type.types.flatMap((part) => this.lineageOf(part));
    const declared = (type as Type & { target?: Type }).target ?? type;
    const bases = declared.isClassOrInterface() ? this.checker.getBaseTypes(declared) : [];
    return [type, ...bases.flatMap((base) => this.lineageOf(base))];
  }

  /** Calls of a function or a method with one of these names, in all of the app's files. */
  callsOf(...names: string[]): CallExpression[] {
    return this.sources
      .filter(({ text }) => names.some((name) => text.includes(name)))
      .flatMap((file) => descendantsOf(file, ts.isCallExpression))
      .filter((call) => names.includes(calleeOf(call)));
  }

  /** The first of each file that does not parse. */
  syntaxErrors(): { place: Place; message: string }[] {
    return this.sources.flatMap((file) =>
      this.program
        .getSyntacticDiagnostics(file)
        .slice(0, 1)
        .map(({ start, messageText }) => ({
          place: placeIn(file, start),
          message: ts.flattenDiagnosticMessageText(messageText, ' '),
        })),
    );
  }

  private findLibrary(files: readonly SourceFile[]): string {
    const imports = files.flatMap(({ statements }) => statements.filter(ts.isImportDeclaration));
    const specifier = imports
      .map(({ moduleSpecifier }) => moduleSpecifier)
      .find((each) => ts.isStringLiteral(each) && each.text === PACKAGE);
    if (!specifier) {
      throw new UsageError(
        `No file of this project imports ${PACKAGE}. Name the app's tsconfig with --project.`,
      );
    }
    const entry = this.checker.getSymbolAtLocation(specifier)?.declarations?.[0];
    if (entry) return `${posix.dirname(entry.getSourceFile().fileName)}/`;
    throw new UsageError(`The compiler cannot find ${PACKAGE}. Install the app's packages first.`);
  }
}

/** The last name in front of a call's brackets. */
export function calleeOf({ expression }: CallExpression): string {
  const callee = ts.isNonNullExpression(expression) ? expression.expression : expression;
  const name = ts.isPropertyAccessExpression(callee) ? callee.name : callee;
  return ts.isIdentifier(name) ? name.text : '';
}

export function descendantsOf<T extends Node>(root: Node, test: (node: Node) => node is T): T[] {
  const found: T[] = [];
  const visit = (node: Node): void => {
    if (test(node)) found.push(node);
    ts.forEachChild(node, visit);
  };
  visit(root);
  return found;
}

export function placeOf(node: Node): Place {
  const file = node.getSourceFile();
  return placeIn(file, node.getStart(file));
}

function placeIn(file: SourceFile, position: number): Place {
  const { line, character } = file.getLineAndCharacterOfPosition(position);
  return { file: resolve(file.fileName), text: file.text, line: line + 1, column: character + 1 };
}
