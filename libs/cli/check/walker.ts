import { BUILT_IN_HELPERS } from '../../views/index.js';
import type { ViewFile } from '../../views/index.js';
import { MISSING, OPEN, type Value, withFields } from '../code/values.js';
import { scopeInside, withParams } from './blocks.js';
import { type CallNode, checkHelper, isCall, nameOf } from './helpers.js';
import { checkPartial, withInlinePartials } from './partials.js';
import { valueAt } from './paths.js';
import { addInputsIn } from './rules/forms.js';
import {
  type Argument,
  type Call,
  type Option,
  placeAt,
  type Scope,
  type Setting,
} from './scope.js';
import type { Session } from './session.js';

const TESTS = ['if', 'unless', 'with'];

/** Goes through a template as Handlebars would, with types in place of values. */
export class Walker {
  constructor(readonly session: Session) {}

  /** A view, a layout or a component's view: one that has an `@root` of its own. */
  view(file: ViewFile, model: Value, scope: Setting): void {
    this.template(file, model, { ...scope, data: withFields(scope.data, [['root', model]]) });
  }

  template(file: ViewFile, model: Value, scope: Setting): void {
    const program = this.session.programOf(file);
    if (!program) return void scope.form?.inputs.add('*');
    const isVariant = scope.isVariant || scope.lookup.isVariant(file);
    this.enter(program, { ...scope, file, contexts: [model], blockParams: new Map(), isVariant });
  }

  /** A partial may call itself. Its second round has the model that all later ones have. */
  enter(program: hbs.AST.Program, scope: Scope): void {
    if (scope.callers.filter((caller) => caller === program).length > 1) return;
    this.program(program, { ...scope, callers: [...scope.callers, program] });
  }

  /** `read` collects the keys of the paths in a condition. */
  argument(node: hbs.AST.Expression, scope: Scope, read?: string[]): Argument {
    const value = this.expression(node, scope, read);
    const { literal } = value;
    const text = typeof literal?.value === 'string' ? literal.value : undefined;
    return { value, text, place: literal?.place ?? placeAt(scope.file, node) };
  }

  options(hash: hbs.AST.Hash | undefined, scope: Scope, read?: string[]): Map<string, Option> {
    return new Map(
      hash?.pairs.map((pair) => [
        pair.key,
        { ...this.argument(pair.value, scope, read), keyPlace: placeAt(scope.file, pair) },
      ]),
    );
  }

  private program(program: hbs.AST.Program | undefined, outer: Scope): void {
    if (!program) return;
    const scope = withInlinePartials(program, outer);
    for (const node of program.body) {
      if (node.type === 'MustacheStatement') this.output(node as hbs.AST.MustacheStatement, scope);
      else if (node.type === 'BlockStatement') this.block(node as hbs.AST.BlockStatement, scope);
      else if (node.type.startsWith('Partial')) {
        checkPartial(this, node as hbs.AST.PartialBlockStatement, scope);
      } else if (node.type === 'ContentStatement' && scope.form) {
        addInputsIn((node as hbs.AST.ContentStatement).value, scope.form);
      }
    }
  }

  private output(node: hbs.AST.MustacheStatement, scope: Scope): void {
    const { session } = this;
    const value = isCall(session, node) ? this.call(node, scope) : this.field(node, scope);
    if (node.escaped) return;
    const place = placeAt(scope.file, node.path);
    if (value.why)
      session.report.note(place, `${value.why}, so it may be text that is not escaped.`);
    if (!session.values.mayBeText(value)) return;
    session.report.add(place, {
      kind: 'unescaped',
      message: `"${nameOf(node)}" is plain text, written with no escaping. Use two braces, or make it with the html tag.`,
    });
  }

  private block(node: hbs.AST.BlockStatement, scope: Scope): void {
    const { session } = this;
    const helper = isCall(session, node) ? nameOf(node) : undefined;
    if (helper !== undefined && !BUILT_IN_HELPERS.includes(helper)) {
      this.call(node, scope);
      return this.program(node.inverse, scope);
    }
    const read: string[] = [];
    const [subject] = node.params;
    const value =
      helper === undefined
        ? this.field(node, scope, read)
        : subject && this.expression(subject, scope, TESTS.includes(helper) ? read : undefined);
    const branch = { ...scope, conditions: [...scope.conditions, ...read] };
    if (node.program) {
      const keepsThis = helper === 'if' || helper === 'unless';
      this.program(
        node.program,
        keepsThis
          ? branch
          : scopeInside(session.values, helper, value ?? OPEN, node.program, branch),
      );
    }
    this.program(node.inverse, branch);
  }

  private expression(node: hbs.AST.Expression, scope: Scope, read?: string[]): Value {
    const { values, verdicts } = this.session;
    const place = placeAt(scope.file, node);
    if (node.type === 'SubExpression') return this.call(node as CallNode, scope, read);
    if (node.type !== 'PathExpression') {
      const { value } = node as { value?: unknown };
      return { ...(typeof value === 'string' ? values.text : OPEN), literal: { value, place } };
    }
    const value = valueAt(this.session, node as hbs.AST.PathExpression, scope, read !== undefined);
    read?.push(verdicts.condition(place, value && (value.literal?.value ?? values.lookOf(value))));
    return value ?? MISSING;
  }

  /** A name with no argument. In quotes too, it is a field. */
  private field(node: CallNode, scope: Scope, read?: string[]): Value {
    const name = nameOf(node);
    const quoted = { type: 'PathExpression', parts: [name], depth: 0, original: name };
    const path = node.path.type === 'PathExpression' ? node.path : { ...node.path, ...quoted };
    return this.expression(path, scope, read);
  }

  private call(node: CallNode, scope: Scope, read?: string[]): Value {
    const { program } = node as Partial<hbs.AST.BlockStatement>;
    const call: Call = {
      scope,
      place: placeAt(scope.file, node.path),
      args: node.params.map((param) => this.argument(param, scope, read)),
      options: this.options(node.hash, scope, read),
      block: program && ((inner) => this.program(program, withParams(inner, program.blockParams))),
    };
    return checkHelper(this, nameOf(node), call);
  }
}
