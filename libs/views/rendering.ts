import { randomUUID } from 'node:crypto';
import { escape, Html } from './html.js';
import type { Lookup } from './lookup.js';
import type { ViewEngine } from './view-engine.js';
import type { ViewFile } from './view-file.js';

const MAX_LAYOUTS = 16;

/** The state of one page while it is rendered. */
export class Rendering<Host = unknown> {
  readonly sections = new Map<string, string>();
  /** What the template being rendered asked for: a layout, none (null), or nothing yet. */
  layout?: ViewFile | null;
  private assetGroups: Set<ViewFile>[] = [];
  private readonly deferred: Promise<string>[] = [];
  private marker?: string;

  constructor(
    private readonly engine: ViewEngine,
    readonly lookup: Lookup,
    /** What templates read with `@`. */
    readonly data: Record<string, unknown>,
    /** The caller's own state, for its helpers. */
    readonly host: Host,
  ) {}

  /** Outermost layout first, so that a page's own stylesheet wins. */
  get assets(): ViewFile[] {
    return [...new Set(this.assetGroups.flatMap((group) => [...group]))];
  }

  /** The view inside its layouts. */
  async page(view: ViewFile, model: unknown): Promise<string> {
    let body = this.layer(view, model);
    let layout = this.layout === undefined ? this.lookup.find('layout') : this.layout;
    for (let depth = 1; layout; depth++) {
      if (depth > MAX_LAYOUTS) throw layout.errorAt(undefined, 'The layouts wrap each other.');
      this.data.body = new Html(body);
      body = this.layer(layout, model);
      layout = this.layout;
    }
    return this.marker ? this.fillIn(body, this.marker) : body;
  }

  /** A template alone. */
  template(file: ViewFile, model: unknown): string {
    this.use(file);
    try {
      return file.compile(this.engine).render(model, this.data, this);
    } catch (error) {
      throw file.errorAt(undefined, error);
    }
  }

  /** Adds a template's stylesheet and script to the page. */
  use(file: ViewFile): void {
    for (const asset of this.lookup.assetsOf(file)) this.addAsset(asset);
  }

  addAsset(asset: ViewFile): void {
    this.assetGroups[0].add(asset);
  }

  /** Holds a place for a value that is still loading. All such values load side by side. */
  defer(value: Promise<unknown>): Html {
    // Random, so that no user's text can stand in for it.
    this.marker ??= randomUUID();
    const markup = value.then(escape);
    markup.catch(() => undefined); // If the page fails first, nobody awaits this.
    return new Html(`${this.marker}:${this.deferred.push(markup) - 1};`);
  }

  private layer(file: ViewFile, model: unknown): string {
    this.layout = undefined;
    this.assetGroups.unshift(new Set());
    return this.template(file, model);
  }

  private async fillIn(body: string, marker: string): Promise<string> {
    const parts: string[] = [];
    // A part may defer more.
    for (const part of this.deferred) parts.push(await part);
    const pattern = new RegExp(`${marker}:(\\d+);`, 'g');
    const fill = (text: string): string =>
      text.replace(pattern, (_, index: string) => fill(parts[Number(index)]));
    return fill(body);
  }
}
