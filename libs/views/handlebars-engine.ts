import Handlebars from 'handlebars';
import { overlay } from '../common/index.js';
import {
  CALL_HELPER,
  HandlebarsRewriter,
  OVERLAY_HELPER,
  PARTIAL_HELPER,
} from './handlebars-rewriter.js';
import { escape, Html } from './html.js';
import type { Rendering } from './rendering.js';
import type { CompiledTemplate, Helpers, ViewEngine } from './view-engine.js';
import type { ViewFile } from './view-file.js';

interface Compiled extends CompiledTemplate {
  readonly delegate: Handlebars.TemplateDelegate;
}

interface CallOptions extends Omit<Handlebars.HelperOptions, 'fn'> {
  fn?: Handlebars.TemplateDelegate;
  loc: hbs.AST.SourceLocation;
}

// Getters are shown. Methods, `constructor` and `__proto__` stay out of reach.
const PROTOTYPE_ACCESS = { allowProtoPropertiesByDefault: true, allowProtoMethodsByDefault: false };

export class HandlebarsEngine implements ViewEngine {
  readonly extension = '.hbs';
  private readonly handlebars = Handlebars.create();
  private readonly knownHelpers: Record<string, boolean> = {
    [CALL_HELPER]: true,
    [PARTIAL_HELPER]: true,
    [OVERLAY_HELPER]: true,
  };
  private readonly inlinePartials = new Set<string>();

  // Templates run synchronously. Keeping this out of their data keeps it out of their reach.
  private rendering!: Rendering;

  constructor(private readonly helpers: Helpers) {
    // Templates only use a helper's `call`, and Handlebars puts a slow wrapper around a function.
    const unwrapped: object = { call: this.invoke };
    this.handlebars.registerHelper(CALL_HELPER, unwrapped as Handlebars.HelperDelegate);
    this.handlebars.registerHelper(PARTIAL_HELPER, this.findPartial);
    this.handlebars.registerHelper(OVERLAY_HELPER, (model: unknown, { hash }: CallOptions) =>
      overlay(model, hash as object),
    );
  }

  compile(file: ViewFile): Compiled {
    const rewriter = new HandlebarsRewriter(file, this.helpers);
    const program = parse(file);
    rewriter.accept(program);
    rewriter.inlinePartials.forEach((name) => this.inlinePartials.add(name));

    const delegate = this.handlebars.compile(program, {
      knownHelpers: this.knownHelpers,
      knownHelpersOnly: true,
      // Indenting a partial would change the text in its text areas.
      preventIndent: true,
    });
    return {
      delegate,
      references: rewriter.references.filter(
        ({ helper, args }) => helper !== '>' || !this.inlinePartials.has(String(args[0])),
      ),
      render: (model, data: Record<string, unknown>, rendering) => {
        const outer = data.root;
        // With no root Handlebars copies the data, and `{{@title}}` would miss `{{title}}`.
        data.root = model;
        try {
          return this.within(rendering, () => delegate(model, { data, ...PROTOTYPE_ACCESS }));
        } finally {
          data.root = outer;
        }
      },
    };
  }

  private readonly invoke = (self: unknown, ...args: unknown[]): unknown => {
    const { hash, fn, loc } = args.pop() as CallOptions;
    const helper = this.helpers.get(args.pop() as string)!;
    const { rendering } = this;
    const file = rendering.lookup.file(loc.source)!;
    const { line } = loc.start;
    const block = fn && ((model = self) => this.within(rendering, () => fn(model)));
    const options = hash as Record<string, unknown>;
    try {
      const given = helper.call({ args, options, self, block, file, line, rendering });
      if (given instanceof Html) return given;
      const result = rendering.settle(given, file, line);
      // Handlebars trusts what a block helper returns.
      return fn ? new Html(escape(result)) : result;
    } catch (error) {
      throw file.errorAt(line, error);
    }
  };

  private within(rendering: Rendering, work: () => string): string {
    const outer = this.rendering;
    this.rendering = rendering;
    try {
      return work();
    } finally {
      this.rendering = outer;
    }
  }

  private readonly findPartial = (
    given: unknown,
    hasFallback: boolean,
    { loc }: CallOptions,
  ): unknown => {
    const name = String(given);
    const { lookup } = this.rendering;
    const from = lookup.file(loc.source)!;
    // Given a name, Handlebars uses the block's own content or a caller's inline partial.
    if ((hasFallback || this.inlinePartials.has(name)) && !lookup.find(name, from)) return name;
    try {
      const file = lookup.require('partial', name, from);
      const { rendering } = this;
      if (!file.path.endsWith(this.extension))
        return (model: unknown) => rendering.template(file, model);
      rendering.use(file);
      return (file.compile(this) as Compiled).delegate;
    } catch (error) {
      throw from.errorAt(loc.start.line, error);
    }
  };
}

function parse(file: ViewFile): hbs.AST.Program {
  const { text } = file;
  try {
    return Handlebars.parseWithoutProcessing(text, { srcName: file.path });
  } catch (error) {
    const { message, lineNumber } = error as Error & { lineNumber?: number };
    throw file.errorAt(lineNumber ?? Number(/on line (\d+)/.exec(message)?.[1]), error);
  }
}
