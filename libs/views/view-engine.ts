import type { Rendering } from './rendering.js';
import type { ViewFile } from './view-file.js';

/** A helper call, a partial or a layout that a template names with literal values. */
export interface Reference {
  readonly helper: string;
  readonly args: readonly unknown[];
  /** Undefined stands for a value that only the model knows. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly line: number;
}

export interface CompiledTemplate {
  /** `data` is what a template reads as `@title`, `@body` and so on. */
  render(model: unknown, data: Record<string, unknown>, rendering: Rendering): string;
  /** Lets start-up report a missing partial, layout or link target. */
  readonly references?: readonly Reference[];
}

export interface ViewEngine {
  /** With its dot. */
  readonly extension: string;
  compile(file: ViewFile): CompiledTemplate;
}

/** One call of a helper from a template. */
export interface HelperCall {
  readonly args: readonly unknown[];
  readonly options: Record<string, unknown>;
  /** What `this` is at that place in the template. */
  readonly self: unknown;
  /** Renders the enclosed block, if there is one. */
  readonly block?: (model?: unknown) => string;
  readonly file: ViewFile;
  readonly line: number;
  readonly rendering: Rendering;
}

export interface Helper {
  /** Text is escaped and `Html` is not. A promise is written once it settles. */
  call(call: HelperCall): unknown;
  /** When a name with no argument is a call and not the model's field. By default, never. */
  readonly bare?: 'block' | 'always';
}

export type Helpers = ReadonlyMap<string, Helper>;
