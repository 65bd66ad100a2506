import type { Class } from '../common/index.js';
import type { LinkArguments } from './routing/links.js';

/** What `redirect` returns. */
export class Redirect {
  /** @internal */
  constructor(
    /** @internal */ readonly target: Class | string | URL,
    /** @internal */ readonly params: object = {},
    /** @internal */ readonly text?: string,
  ) {}

  /** Shows `text` once, as `{{@flash}}` on the next page. */
  flash(text: string): Redirect {
    return new Redirect(this.target, this.params, text);
  }
}

/** What `view` returns. */
export class View<Model = unknown> {
  /** @internal */
  constructor(
    readonly name: string,
    readonly model: Model,
  ) {}
}

/**
 * Sends the browser to a slice.
 * @example
 * return redirect(UserDetailsQuery, { id }).flash('Saved.');
 */
export function redirect<Target extends Class>(
  target: Target,
  ...params: LinkArguments<Target>
): Redirect;
/** Sends the browser to a path on this site. Only a `URL` may lead to another. */
export function redirect(address: string | URL): Redirect;
export function redirect(target: Class | string | URL, params?: object): Redirect {
  return new Redirect(target, params);
}

/** Shows a model with another view than the slice's own. */
export function view<Model>(name: string, model?: Model): View<Model | undefined> {
  return new View(name, model);
}
