import type { Listing } from '../settings.js';
import { showDetails } from '../pages/details.js';
import { confirmDelete } from '../pages/deleting.js';
import { createRow, editRow } from '../pages/forms.js';
import { showList } from '../pages/lists.js';
import { ActOnSelection, actOnSelection } from '../pages/selection.js';
import { type OwnSpec, SCOPES, type SliceSpec } from './slice-spec.js';

export function pageSlicesOf(listing: Listing): SliceSpec[] {
  const { classes: c, path: base } = listing;
  const { read, create, update, remove, write } = SCOPES;
  const list = { scopes: read, view: 'index', act: showList };
  const details = { scopes: read, view: 'details', act: showDetails };
  const form = { view: 'new', command: c.create, act: createRow };
  const deleting = { scopes: remove, view: 'delete', act: confirmDelete };
  const slices: Record<string, OwnSpec> = {
    index: { ...list, path: '', query: c.list },
    details: { ...details, path: 'details/:id', query: c.details },
    export: { scopes: read, path: 'export', query: c.export, view: false },
    new: { ...form, scopes: create, path: 'new', query: c.new },
    edit: { scopes: update, path: 'edit/:id', query: c.edit, command: c.editForm, act: editRow },
    delete: { ...deleting, path: 'delete/:id', query: c.previewDelete, command: c.delete },
    'bulk-delete': {
      ...deleting,
      path: 'bulk/delete/:ids',
      query: c.bulkPreviewDelete,
      command: c.bulkDelete,
    },
    selection: {
      scopes: read,
      path: 'selection',
      command: ActOnSelection,
      view: false,
      act: actOnSelection,
    },
  };
  for (const collection of listing.collections.keys()) {
    const own = c.ofCollection(collection);
    const path = `details/:id/${collection}`;
    Object.assign(slices, {
      [`${collection}-list`]: { ...list, collection, path, query: own.list },
      [`${collection}-details`]: {
        ...details,
        collection,
        path: `${path}/:childId`,
        query: own.details,
      },
      [`${collection}-new`]: {
        ...form,
        collection,
        scopes: write,
        path: `new/${collection}`,
        query: own.new,
      },
    } satisfies Record<string, OwnSpec>);
  }
  return Object.entries(slices).map(([name, own]) => ({
    ...{ ...own, listing, face: 'page' },
    ...{ folder: `${base}/${name}`, path: `${base}/${own.path}` },
  }));
}
