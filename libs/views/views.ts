import { HandlebarsEngine } from './handlebars-engine.js';
import { layoutHelpers, meansNoLayout } from './layout-helpers.js';
import { Lookup, type ViewOwner } from './lookup.js';
import { Rendering } from './rendering.js';
import type { Helpers, Reference, ViewEngine } from './view-engine.js';
import type { ViewFile } from './view-file.js';
import { type MountedSource, ViewStore } from './view-store.js';

/** The files, the engine and the look-ups of one app. */
export class Views {
  readonly store: ViewStore;
  readonly engine: ViewEngine;
  private readonly lookups = new WeakMap<ViewOwner, Lookup>();

  constructor(sources: readonly MountedSource[], helpers: Helpers) {
    this.store = new ViewStore(sources);
    this.engine = new HandlebarsEngine(new Map([...Object.entries(layoutHelpers), ...helpers]));
  }

  lookupOf(owner: ViewOwner): Lookup {
    let lookup = this.lookups.get(owner);
    if (!lookup?.isCurrent) {
      this.lookups.set(owner, (lookup = new Lookup(owner, this.store, this.engine.extension)));
    }
    return lookup;
  }

  begin<Host>(owner: ViewOwner, data: Record<string, unknown>, host: Host): Rendering<Host> {
    return new Rendering(this.engine, this.lookupOf(owner), data, host);
  }

  /**
   * Compiles a view, and the layouts and partials that it names, without rendering them.
   * `check` sees every other reference, and throws if one is wrong.
   */
  verify(owner: ViewOwner, view: ViewFile, check: (reference: Reference) => void): void {
    const lookup = this.lookupOf(owner);
    const files = new Set([view]);
    const picksLayout = view.compile(this.engine).references?.some((to) => to.helper === 'layout');
    const layout = picksLayout ? undefined : lookup.find('layout');
    if (layout) files.add(layout);
    for (const file of files) {
      for (const reference of file.compile(this.engine).references ?? []) {
        const { helper, args, line } = reference;
        const name = typeof args[0] === 'string' ? args[0] : undefined;
        try {
          if (helper === '>' && name) files.add(lookup.require('partial', name, file));
          else if (helper !== 'layout') check(reference);
          else if (!meansNoLayout(name)) files.add(lookup.require('layout', name!, file, true));
        } catch (error) {
          throw file.errorAt(line, error);
        }
      }
    }
  }
}
