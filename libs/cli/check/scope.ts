import type { Lookup, ViewFile } from '../../views/index.js';
import type { Slice } from '../app/slices.js';
import { pathOf } from '../app/view-files.js';
import type { Value } from '../code/values.js';
import type { Place } from '../report.js';

/** What a page, and the templates that led here, hand to the next template. */
export interface Setting {
  /** The template that asks. */
  readonly file?: ViewFile;
  readonly lookup: Lookup;
  readonly slice?: Slice;

  /** What `@` reads. */
  readonly data: Value;

  readonly form?: FormScope;
  /** The keys of the places whose values decide whether this one is reached. */
  readonly conditions: readonly string[];
  /** Inline partials, and `@partial-block`. */
  readonly partials: ReadonlyMap<string, Closure>;
  /** The templates and inline partials that led here. */
  readonly callers: readonly object[];
  /** Takes the layouts that the template picks. */
  readonly picks: LayoutPick[];
  readonly isLayout?: boolean;
  /** A theme's file or another variant led here. */
  readonly isVariant?: boolean;
  /** No page is known to use the template, so neither is the folder that it is sought from. */
  readonly isStray?: boolean;
}

/** All that a template can see at one place, on one page. */
export interface Scope extends Setting {
  readonly file: ViewFile;
  /** `this`, then what each `../` leads to. */
  readonly contexts: readonly Value[];
  readonly blockParams: ReadonlyMap<string, Value>;
}

export interface Closure {
  readonly program: hbs.AST.Program;
  readonly scope: Scope;
}

export interface LayoutPick {
  readonly files: readonly ViewFile[];
  readonly isCertain: boolean;
}

/** The object whose fields `{{field}}` names. */
export interface FormScope {
  /** Undefined where the form helpers do not work, though inputs by hand do. */
  readonly value?: Value;
  /** From the message, with no indexes. */
  readonly path: readonly string[];
  /** The paths that have an input. `*` stands for one whose name is not known. */
  readonly inputs: Set<string>;
}

/** A helper's call, with its arguments worked out. */
export interface Call {
  readonly place: Place;
  readonly args: readonly Argument[];
  readonly options: ReadonlyMap<string, Option>;
  readonly scope: Scope;
  /** Checks the enclosed block, if there is one. */
  readonly block?: (scope: Scope) => void;
}

export interface Argument {
  readonly value: Value;
  /** For a literal that came through a partial, where it was written. */
  readonly place: Place;
  /** If it is a literal text. */
  readonly text?: string;
}

export interface Option extends Argument {
  readonly keyPlace: Place;
}

// A layout's nodes are met once for each page.
const places = new WeakMap<hbs.AST.Node, Place>();

export function placeAt(file: ViewFile, node: hbs.AST.Node, offset = 0): Place {
  let place = places.get(node);
  if (!place) {
    const { line, column } = node.loc.start;
    places.set(node, (place = { file: pathOf(file), text: file.text, line, column: column + 1 }));
  }
  return offset > 0 ? { ...place, column: place.column + offset } : place;
}

/** Handlebars adds a level for `../` only if `this` changes. */
export function entering(scope: Scope, value: Value): Scope {
  return value === scope.contexts[0] ? scope : { ...scope, contexts: [value, ...scope.contexts] };
}
