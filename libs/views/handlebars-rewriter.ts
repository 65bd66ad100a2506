import Handlebars from 'handlebars';
import { didYouMean } from '../common/index.js';
import type { Helpers, Reference } from './view-engine.js';
import type { ViewFile } from './view-file.js';

type Call = hbs.AST.MustacheStatement | hbs.AST.BlockStatement | hbs.AST.SubExpression;
type Partial = hbs.AST.PartialStatement | hbs.AST.PartialBlockStatement;

export const BUILT_IN_HELPERS = ['if', 'unless', 'each', 'with', 'lookup', 'log'];

// Our helpers go by names that no model's field has. One stands for all that templates call,
// as Handlebars wraps each registered helper anew for every render.
export const CALL_HELPER = '$$call';
export const PARTIAL_HELPER = '$$partial';
export const OVERLAY_HELPER = '$$overlay';

/**
 * Points helper calls at the one registered helper, so that a bare `{{title}}` stays the model's
 * field, and sends partials through the view resolver.
 */
export class HandlebarsRewriter extends Handlebars.Visitor {
  readonly references: Reference[] = [];
  readonly inlinePartials = new Set<string>();

  constructor(
    private readonly file: ViewFile,
    private readonly helpers: Helpers,
  ) {
    super();
  }

  override MustacheStatement(node: hbs.AST.MustacheStatement): void {
    super.MustacheStatement(node);
    this.rewriteCall(node);
  }

  override BlockStatement(node: hbs.AST.BlockStatement): void {
    super.BlockStatement(node);
    this.rewriteCall(node);
  }

  override SubExpression(node: hbs.AST.SubExpression): void {
    super.SubExpression(node);
    this.rewriteCall(node);
  }

  override DecoratorBlock(node: hbs.AST.DecoratorBlock): void {
    this.inlinePartials.add(String(literalOf(node.params[0])));
    this.accept(node.program);
  }

  override PartialStatement(node: hbs.AST.PartialStatement): void {
    super.PartialStatement(node);
    this.rewritePartial(node);
  }

  override PartialBlockStatement(node: hbs.AST.PartialBlockStatement): void {
    super.PartialBlockStatement(node);
    this.rewritePartial(node);
  }

  private rewriteCall(node: Call): void {
    const name = String((node.path as hbs.AST.PathExpression).original);
    const helper = this.helpers.get(name);
    const isCall =
      node.params.length > 0 ||
      Boolean(node.hash) ||
      node.type === 'SubExpression' ||
      helper?.bare === 'always' ||
      (helper?.bare === 'block' && node.type === 'BlockStatement');
    if (!isCall || (!helper && BUILT_IN_HELPERS.includes(name))) return;
    const { line } = node.loc.start;
    if (!helper) {
      const advice = didYouMean(name, [...this.helpers.keys(), ...BUILT_IN_HELPERS]);
      const problem = `There is no helper "${name}".${advice || ' Add one with @ViewHelper().'}`;
      throw this.file.errorAt(line, problem);
    }
    const pairs = node.hash?.pairs ?? [];
    const options = Object.fromEntries(pairs.map(({ key, value }) => [key, literalOf(value)]));
    this.references.push({ helper: name, args: node.params.map(literalOf), options, line });
    node.path = pathTo(CALL_HELPER, node.loc);
    node.params.push(textNode(name, node.loc));
  }

  private rewritePartial(node: Partial): void {
    const { loc } = node;
    const name = 'original' in node.name ? String(node.name.original) : undefined;
    if (name === '@partial-block' || this.inlinePartials.has(name ?? '')) return;
    const hasFallback = node.type === 'PartialBlockStatement';
    if (name !== undefined && !hasFallback) {
      this.references.push({ helper: '>', args: [name], options: {}, line: loc.start.line });
    }
    const params = [
      name === undefined ? node.name : textNode(name, loc),
      { type: 'BooleanLiteral', value: hasFallback, original: hasFallback, loc },
    ];
    node.name = callTo(PARTIAL_HELPER, params, loc);
    if (!node.hash) return;
    // Handlebars would copy the model to add the arguments, and lose its getters.
    const model = node.params[0] ?? { ...pathTo('this', loc), parts: [] };
    node.params = [{ ...callTo(OVERLAY_HELPER, [model], loc), hash: node.hash } as Call];
    delete (node as { hash?: unknown }).hash;
  }
}

function callTo(
  name: string,
  params: object[],
  loc: hbs.AST.SourceLocation,
): hbs.AST.SubExpression {
  return { type: 'SubExpression', path: pathTo(name, loc), params, loc } as hbs.AST.SubExpression;
}

function textNode(value: string, loc: hbs.AST.SourceLocation): hbs.AST.StringLiteral {
  return { type: 'StringLiteral', value, original: value, loc };
}

function pathTo(name: string, loc: hbs.AST.SourceLocation): hbs.AST.PathExpression {
  return { type: 'PathExpression', data: false, depth: 0, parts: [name], original: name, loc };
}

function literalOf(node: hbs.AST.Expression): unknown {
  return node.type === 'NullLiteral' ? null : (node as { value?: unknown }).value;
}
