import { lineageOf, type Class } from '../../common/index.js';

/** The last argument that a `@ViewHelper()` method gets. */
export interface ViewHelperOptions {
  /** The template's `name=value` arguments. */
  readonly hash: Readonly<Record<string, unknown>>;
  /** Renders the enclosed block, with another model if one is given. */
  readonly block?: (model?: unknown) => { toHTML(): string };
}

export interface LayoutDataProvider {
  load(request: object): object | Promise<object>;
}

const helpers = new WeakMap<object, Map<string, string | symbol>>();
const layoutData = new WeakSet<object>();
const components = new WeakMap<object, { name?: string }>();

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

/**
 * Makes a class, with the view in its folder, a part that any page can place with
 * `{{component "name"}}`. By default its name is the folder's.
 * @example
 * \@ViewComponent()
 * export class CartComponent {
 *   constructor(private readonly mediator: Mediator) {}
 *   model({ userId }: { userId: number }) { return this.mediator.send(CartQuery, { userId }); }
 * }
 */
export function ViewComponent(name?: string): ClassDecorator {
  return (target) => void components.set(target, { name });
}

export function componentOptionsOf(type: Class): { name?: string } | undefined {
  return components.get(type);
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
  return isLayoutData(type) || helpers.has(type) || components.has(type);
}
