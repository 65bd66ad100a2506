import { randomUUID } from 'node:crypto';
import { escape, Html } from './html.js';
import type { ViewFile } from './view-file.js';

/** A part of a page that can be sent alone. */
export interface Fragment {
  readonly markup: string;
  readonly assets: readonly ViewFile[];
}

/** What all templates of one page add to. */
export class PageState {
  readonly sections = new Map<string, string>();
  readonly fragments = new Map<string, Fragment>();
  private groups: ViewFile[][] = [];
  private current: ViewFile[] = [];
  private readonly loaders: (() => Promise<unknown>)[] = [];
  private marker?: string;

  /** Outermost layout first, so that a page's own stylesheet wins. Each is there once. */
  get assets(): ViewFile[] {
    const all = new Set<ViewFile>();
    for (const group of this.groups) for (const asset of group) all.add(asset);
    return [...all];
  }

  /** Starts a template that wraps those so far. */
  beginLayer(): void {
    this.groups.unshift((this.current = []));
  }

  addAsset(asset: ViewFile): void {
    this.current.push(asset);
  }

  /** Renders a block, and notes the assets that it adds. */
  capture(block: () => string): Fragment {
    const start = this.current.length;
    const markup = block();
    return { markup, assets: this.current.slice(start) };
  }

  /** Leaves a fragment's assets as the page's only ones. */
  narrowTo({ assets }: Fragment): void {
    this.groups = [[...assets]];
  }

  /** Holds a place for a value. It loads, beside the others, if the place ends up in the page. */
  defer(load: () => Promise<unknown>): Html {
    // Random, so that no user's text can stand in for it.
    this.marker ??= randomUUID();
    return new Html(`${this.marker}:${this.loaders.push(load) - 1};`);
  }

  /** The markup with its deferred values in place. */
  finish(markup: string): string | Promise<string> {
    if (!this.marker) return markup;
    this.groups.push((this.current = []));
    const pattern = new RegExp(`${this.marker}:(\\d+);`);
    const loaded = new Map<string, Promise<string>>();
    const load = (index: string): Promise<string> => {
      if (!loaded.has(index))
        loaded.set(index, this.loaders[Number(index)]().then(escape).then(fill));
      return loaded.get(index)!;
    };
    // Splitting by a pattern with a group puts each index between the texts around it.
    const fill = async (text: string): Promise<string> => {
      const parts = text.split(pattern).map(async (part, place) => (place % 2 ? load(part) : part));
      return (await Promise.all(parts)).join('');
    };
    return fill(markup);
  }
}
