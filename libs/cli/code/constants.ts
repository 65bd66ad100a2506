import { dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Expression, Node, ObjectLiteralElementLike } from 'typescript';
import { calleeOf, type Code } from './code.js';
import { ts } from './typescript.js';

/** Stands for what only the running app knows. */
export const DYNAMIC = Symbol('dynamic');

/** An option as it is written; undefined if it is left out. */
export type Given = Expression | undefined | typeof DYNAMIC;

type Plain = string | number | boolean;

const PATH_FUNCTIONS: Record<string, (cwd: string, ...args: string[]) => string> = {
  cwd: (cwd) => cwd,
  join: (_cwd, ...parts) => join(...parts),
  resolve,
  dirname: (_cwd, path) => dirname(path),
  fileURLToPath: (_cwd, url) => fileURLToPath(url),
  URL: (_cwd, path, base) => new URL(path, base).href,
};

/** Works out options from literals, constants and the usual ways to write a path. */
export class Constants {
  constructor(
    private readonly code: Code,
    private readonly cwd: string,
  ) {}

  /** The expression behind brackets, casts and constants. Of `a ?? b`, `b` if `a` is not known. */
  resolve(given: Given, depth = 0): Given {
    if (given === undefined || given === DYNAMIC) return given;
    const next = depth < 32 && this.step(given, depth + 1);
    return next === false ? given : this.resolve(next, depth + 1);
  }

  property(object: Given, name: string): Given {
    const literal = this.resolve(object);
    if (literal === undefined) return undefined;
    if (literal === DYNAMIC || !ts.isObjectLiteralExpression(literal)) return DYNAMIC;
    for (const member of literal.properties.toReversed()) {
      const found = this.fromMember(member, name);
      if (found !== undefined) return this.resolve(found);
    }
    return undefined;
  }

  /** An item that cannot be read is `DYNAMIC`. */
  items(list: Given): Given[] {
    const literal = this.resolve(list);
    if (literal === undefined) return [];
    if (literal === DYNAMIC || !ts.isArrayLiteralExpression(literal)) return [DYNAMIC];
    return literal.elements.flatMap((item) =>
      ts.isSpreadElement(item) ? this.items(item.expression) : [this.resolve(item)],
    );
  }

  value(given: Given): Plain | undefined | typeof DYNAMIC {
    const node = this.resolve(given);
    if (node === undefined || node === DYNAMIC) return node;
    if (ts.isStringLiteralLike(node)) return node.text;
    if (node.kind === ts.SyntaxKind.TrueKeyword) return true;
    if (node.kind === ts.SyntaxKind.FalseKeyword) return false;
    const type = this.code.checker.getTypeAtLocation(node);
    if (type.isStringLiteral() || type.isNumberLiteral()) return type.value;
    return this.computed(node) ?? DYNAMIC;
  }

  text(given: Given): string | undefined {
    const value = this.value(given);
    return typeof value === 'string' ? value : undefined;
  }

  /** Each text that an expression can be, as `a ? 'x' : 'y'` has two. Empty if it can be any. */
  texts(node: Expression): string[] {
    const type = this.code.checker.getTypeAtLocation(node);
    const parts = type.isUnion() ? type.types : [type];
    if (parts.every((part) => part.isStringLiteral())) return parts.map(({ value }) => value);
    return [this.text(node) ?? []].flat();
  }

  private step(node: Expression, depth: number): Given | false {
    if (
      ts.isParenthesizedExpression(node) ||
      ts.isAsExpression(node) ||
      ts.isSatisfiesExpression(node) ||
      ts.isNonNullExpression(node)
    ) {
      return node.expression;
    }
    if (ts.isBinaryExpression(node) && /^(\?\?|\|\|)$/.test(node.operatorToken.getText())) {
      return this.text(node.left) === undefined ? node.right : node.left;
    }
    // The source is read, not the bundle.
    if (
      ts.isConditionalExpression(node) &&
      node.condition.getText() === 'import.meta.rspackVersion'
    ) {
      return node.whenFalse;
    }
    if (ts.isIdentifier(node) && node.text === 'undefined') return undefined;
    if (!ts.isIdentifier(node) && !ts.isPropertyAccessExpression(node)) return false;
    const declaration = this.code.symbolOf(node)?.valueDeclaration;
    if (declaration && ts.isVariableDeclaration(declaration) && declaration.initializer) {
      const isConstant = ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const;
      return isConstant ? declaration.initializer : false;
    }
    if (ts.isIdentifier(node)) return false;
    const owner = this.resolve(node.expression, depth);
    const isLiteral = typeof owner === 'object' && ts.isObjectLiteralExpression(owner);
    return isLiteral && this.property(owner, node.name.text);
  }

  private fromMember(member: ObjectLiteralElementLike, name: string): Given {
    if (ts.isSpreadAssignment(member)) {
      const found = this.property(member.expression, name);
      if (found !== DYNAMIC) return found;
      // A function's result cannot be read, but its type says whether it has the option.
      const type = this.code.checker.getTypeAtLocation(member.expression);
      const parts = type.isUnion() ? type.types : [type];
      const mayHaveIt = parts.some(
        (part) => part.flags & ts.TypeFlags.Any || part.getProperty(name),
      );
      return mayHaveIt ? DYNAMIC : undefined;
    }
    if (!('text' in member.name) || member.name.text !== name) return undefined;
    if (ts.isShorthandPropertyAssignment(member)) return member.name;
    return ts.isPropertyAssignment(member) ? member.initializer : DYNAMIC;
  }

  private computed(node: Expression): string | undefined {
    if (ts.isTemplateExpression(node)) {
      const spans = node.templateSpans.flatMap((span) => [
        this.text(span.expression),
        span.literal.text,
      ]);
      return joined([node.head.text, ...spans]);
    }
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken) {
      return joined([this.text(node.left), this.text(node.right)]);
    }
    if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return ownPathOf(node);
    const name = ts.isCallExpression(node) ? calleeOf(node) : node.expression.getText();
    const args = (node.arguments ?? []).map((argument) => this.text(argument));
    if (!Object.hasOwn(PATH_FUNCTIONS, name) || args.includes(undefined)) return undefined;
    try {
      return PATH_FUNCTIONS[name](this.cwd, ...(args as string[]));
    } catch {
      return undefined; // Another function of that name, such as an array's `join`.
    }
  }
}

function joined(parts: readonly (string | undefined)[]): string | undefined {
  return parts.includes(undefined) ? undefined : parts.join('');
}

function ownPathOf(node: Node): string | undefined {
  const file = resolve(node.getSourceFile().fileName);
  const name = node.getText().replace(/^(import\.meta\.|__)(?=dirname$|filename$)/, '.');
  if (name === 'import.meta.url') return pathToFileURL(file).href;
  return name === '.dirname' ? dirname(file) : name === '.filename' ? file : undefined;
}
