import { didYouMean } from '../common/index.js';
import { escape } from './html.js';
import type { CompiledTemplate, Helpers, ViewEngine } from './view-engine.js';
import type { ViewFile } from './view-file.js';

/** What a template of another engine can call. The methods give markup that is safe as it is. */
export interface TemplateTools {
  /** What Handlebars reads with `@`: `body`, `title`, `lang`, and the layout data. */
  readonly data: Readonly<Record<string, unknown>>;
  /** Calls any helper, such as `link` or `form`. A block gives markup. */
  helper(
    name: string,
    args?: readonly unknown[],
    options?: object,
    block?: (model?: unknown) => string,
  ): string;
  partial(name: string, model?: unknown): string;
}

/** Another template language, for the files with its extension. */
export interface TemplateEngine {
  /** With its dot. */
  readonly extension: string;
  compile(source: string, file: string): (model: unknown, tools: TemplateTools) => string;
}

export class ForeignEngine implements ViewEngine {
  readonly extension: string;

  constructor(
    private readonly engine: TemplateEngine,
    private readonly helpers: Helpers,
  ) {
    this.extension = engine.extension;
  }

  compile(file: ViewFile): CompiledTemplate {
    const template = this.engine.compile(file.text, file.name);
    return {
      render: (self, data, rendering) =>
        template(self, {
          data,
          partial: (name, model = self) =>
            rendering.template(rendering.lookup.require('partial', name, file), model),
          helper: (name, args = [], options = {}, block) => {
            const helper = this.helpers.get(name);
            if (!helper)
              throw new Error(
                `There is no helper "${name}".${didYouMean(name, this.helpers.keys())}`,
              );
            const call = { args, options: { ...options }, self, block, file, line: 0, rendering };
            return escape(rendering.settle(helper.call(call), file, undefined));
          },
        }),
    };
  }
}
