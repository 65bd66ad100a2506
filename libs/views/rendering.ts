import { Html } from './html.js';
import type { ViewOwner } from './locations.js';
import type { Lookup } from './lookup.js';
import { PageState } from './page-state.js';
import type { ViewFile } from './view-file.js';
import type { Views } from './views.js';

const MAX_DEPTH = 16;

/** Renders the templates of one folder into a page. */
export class Rendering<Host = unknown> {
  /** What the template being rendered asked for: a layout, none (null), or nothing yet. */
  layout?: ViewFile | null;

  constructor(
    private readonly views: Views,
    readonly lookup: Lookup,
    /** What templates read with `@`. */
    readonly data: Record<string, unknown>,
    /** The caller's own state, for its helpers. */
    readonly host: Host,
    readonly state = new PageState(),
    private readonly depth = 0,
  ) {}

  /** A view or a layout, which may pick the layout around it. */
  layer(file: ViewFile, model: unknown): string {
    this.layout = undefined;
    this.state.beginLayer();
    return this.template(file, model);
  }

  /** Puts the layouts around the last layer. `usual` names the one for a view that picks none. */
  wrap(view: string, model: unknown, usual = 'layout'): string {
    let body = view;
    let layout = this.layout === undefined ? this.lookup.find(usual) : this.layout;
    for (let depth = 1; layout; depth++) {
      if (depth > MAX_DEPTH)
        throw layout.errorAt(
          undefined,
          'The layouts wrap each other without end. Remove the {{layout}} of the outermost.',
        );
      this.data.body = new Html(body);
      body = this.layer(layout, model);
      layout = this.layout;
    }
    return body;
  }

  /** A template alone. */
  template(file: ViewFile, model: unknown): string {
    this.use(file);
    try {
      return this.views.compile(file).render(model, this.data, this);
    } catch (error) {
      throw file.errorAt(undefined, error);
    }
  }

  /** What a helper gave, with a place held for it if it is still loading. */
  settle(result: unknown, file: ViewFile, line: number | undefined): unknown {
    if (!(result instanceof Promise)) return result;
    const placed = result.catch((error: unknown) => Promise.reject(file.errorAt(line, error)));
    placed.catch(() => undefined); // If the page fails first, nobody awaits this.
    return this.state.defer(() => placed);
  }

  /** Adds a template's stylesheet and script to the page. */
  use(file: ViewFile): void {
    for (const asset of this.lookup.assetsOf(file)) this.state.addAsset(asset);
  }

  /** For another folder's templates in the same page. */
  enter(owner: ViewOwner): Rendering<Host> {
    if (this.depth >= MAX_DEPTH)
      throw new Error(
        `Components nest more than ${MAX_DEPTH} deep. Look for one that places itself.`,
      );
    const lookup = this.views.lookupOf(owner, this.lookup.variant);
    return new Rendering(this.views, lookup, this.data, this.host, this.state, this.depth + 1);
  }

  /** A label or another fixed text, in the page's language. */
  translate(text: string): string {
    return this.lookup.texts.find(text) ?? text;
  }
}
