import { posix } from 'node:path';
import type { ViewFile, ViewOwner } from '../../views/index.js';
import type { Page } from '../app/pages.js';
import { pathOf } from '../app/view-files.js';
import { OPEN, untyped, type Value } from '../code/values.js';
import { requireFiles } from './files.js';
import { editorModels, errorModel, pageData } from './library-models.js';
import { checkComponent } from './rules/parts.js';
import type { LayoutPick, Setting } from './scope.js';
import type { Session } from './session.js';
import { Walker } from './walker.js';

/** Holds each template against the model of each page that uses it. */
export function checkTemplates(session: Session): void {
  const { app, extensions } = session;
  const walker = new Walker(session);
  for (const page of [...session.pages, ...errorPages(session)]) checkPage(walker, page);

  const isUnreached = (file: ViewFile): boolean => !session.programs.has(file);
  for (const component of extensions.components.values()) {
    const scope = strayScope(session, component);
    const view = scope.lookup.find(posix.basename(component.folder));
    const model = component.model ?? untyped('No page is known to place this component');
    if (!view || isUnreached(view)) checkComponent(walker, component, model, scope);
  }
  for (const file of app.views.templates.filter(isUnreached)) {
    // Those of the legacy folders may belong to another view engine, with other helpers.
    if (!file.path.startsWith('@')) checkStray(walker, file);
  }
  session.verdicts.settle();
}

function checkPage(walker: Walker, page: Page): void {
  const { session } = walker;
  const { owner, slice, view: name, place, layout, model } = page;
  const scope = { ...scopeOf(session, owner, pageData(session, page.data)), slice };
  const views = place
    ? requireFiles(session, scope, { what: 'view', name, place })
    : scope.lookup.findEach(name);
  for (const view of views) {
    const picks: LayoutPick[] = [];
    walker.view(view, model, { ...scope, picks });
    const layouts =
      layout === undefined
        ? layoutsOf(picks, scope.lookup.findEach(page.usualLayout ?? 'layout'))
        : layout === false
          ? []
          : requireFiles(session, scope, { what: 'layout', name: layout, place: place! });
    // A set visits what is added to it, and each only once.
    const around = new Set(layouts);
    for (const file of around) {
      const outer: LayoutPick[] = [];
      walker.view(file, model, { ...scope, picks: outer, isLayout: true });
      for (const next of layoutsOf(outer, [])) around.add(next);
    }
  }
}

function layoutsOf(picks: readonly LayoutPick[], usual: readonly ViewFile[]): ViewFile[] {
  const last = picks.findLastIndex(({ isCertain }) => isCertain);
  const picked = picks.slice(Math.max(0, last)).flatMap(({ files }) => files);
  return last < 0 ? [...usual, ...picked] : picked;
}

/** One page for each `error` view that the app has of its own. */
function errorPages(session: Session): Page[] {
  const { slices, views } = session.app;
  const owners = [{ folder: '' }, ...slices];
  const byFile = new Map(owners.map((owner) => [views.lookupOf(owner).find('error'), owner]));
  return [...byFile.values()].map((owner) => ({
    owner,
    view: 'error',
    model: errorModel(session),
  }));
}

/** A template that no page is known to use: an editor, or one whose name is computed. */
function checkStray(walker: Walker, file: ViewFile): void {
  const { session } = walker;
  const folder = posix.dirname(file.path).replace(/^\.$/, '');
  const model = editorModels(session).get(posix.basename(folder));
  if (!model && file.path.endsWith('.hbs')) {
    const place = { file: pathOf(file), text: String(file.bytes), line: 1, column: 1 };
    session.report.note(
      place,
      'No page is known to use this template, so its fields are not checked.',
    );
  }
  walker.view(file, model ?? OPEN, strayScope(session, { folder }));
}

function strayScope(session: Session, owner: ViewOwner): Setting {
  const data = { ...pageData(session), isOpen: true };
  const form = { value: OPEN, path: [], inputs: new Set<string>() };
  return { ...scopeOf(session, owner, data), form, isStray: true };
}

function scopeOf({ app }: Session, owner: ViewOwner, data: Value): Setting {
  return {
    lookup: app.views.lookupOf(owner),
    data,

    conditions: [],
    partials: new Map(),
    callers: [],
    picks: [],
  };
}
