import { lineageOf, type Class } from '../../common/index.js';

/** The last argument that a `@ViewHelper()` method gets. */
export interface ViewHelperOptions {
  /** The template's `name=value` arguments. */
  readonly hash: Readonly<Record<string, unknown>>;
  /** Renders the enclosed block, with another model if one is given. */
  readonly block?: (model?: unknown) => { toHTML(): string };
}

/** What a `@LayoutData()` class implements. */
export interface LayoutDataProvider<Request = unknown> {
  /** Each member of the result is there for every template of the page, as `@name`. */
  load(request: Request): object | Promise<object>;
}

const helpers = new WeakMap<object, Map<string, string | symbol>>();
const layoutData = new WeakSet<object>();

/**
 * Makes a method a helper for templates. Its result is escaped unless it comes from `html`,
 * and may be a promise.
 * @example
 * export class TextHelpers {
 *   \@ViewHelper() shout(text: string) { return text.toUpperCase(); }
 * }
 */
export function ViewHelper(name?: string): MethodDecorator {
  return ({ constructor: owner }, key) => {
    const own = helpers.get(owner) ?? new Map<string, string | symbol>();
    helpers.set(owner, own.set(name ?? String(key), key));
  };
}

/**
 * Loads data for each page, such as the current user or a menu.
 * @example
 * \@LayoutData()
 * export class Viewer {
 *   load(request: Request) { return { user: request.user }; } // {{@user.name}}
 * }
 */
export function LayoutData(): ClassDecorator {
  return (target) => void layoutData.add(target);
}

/** The methods by helper name. */
export function helpersOf(type: Class): Map<string, string | symbol> {
  return new Map(
    lineageOf(type)
      .reverse()
      .flatMap((owner) => [...(helpers.get(owner) ?? [])]),
  );
}

export function isLayoutData(type: Class): boolean {
  return layoutData.has(type);
}

export function isViewExtension(type: Class): boolean {
  return isLayoutData(type) || helpers.has(type);
}
