import { type Class, humanize } from '../common/index.js';
import { defineFields } from '../fields/index.js';
import * as messages from './messages.js';

const GENERIC = {
  graph: messages.ShowGraph,
  describe: messages.DescribeEntity,
  export: messages.ExportRows,
  choices: messages.FindChoices,
  new: messages.NewRow,
  edit: messages.EditRow,
  previewDelete: messages.PreviewDelete,
  action: messages.TriggerAction,
  bulkCreate: messages.CreateRows,
  bulkEdit: messages.EditRows,
  bulkUpdate: messages.UpdateRows,
  bulkPatch: messages.PatchRows,
  bulkPreviewDelete: messages.PreviewDeletes,
  bulkDelete: messages.DeleteRows,
  bulkAction: messages.TriggerActions,
  row: class {},
  tree: class {},
  blank: class {},
  patch: class {},
  created: class {},
};

const OF_COLLECTION = {
  list: messages.ListChildren,
  details: messages.ShowChild,
  new: messages.NewChild,
  item: class {},
  blank: class {},
};

const REPLACEABLE = ['list', 'details', 'create', 'update', 'delete'] as const;

export type CollectionClasses = typeof OF_COLLECTION;

/** One entity's messages and results, in one admin. */
export type Classes = typeof GENERIC & {
  list: typeof messages.ListRows;
  details: typeof messages.ShowRow;
  create: typeof messages.CreateRow;
  update: typeof messages.UpdateRow;
  /** The update that the edit page posts. */
  editForm: typeof messages.UpdateRow;
  delete: typeof messages.DeleteRow;
  ofCollection(name: string): CollectionClasses;
};

export function classesOf(entity: Class): Classes {
  const own = REPLACEABLE.map((kind) => [kind, messages.adminMessage(entity, kind)] as const);
  const collections = new Map<string, CollectionClasses>();
  const ofCollection = (name: string): CollectionClasses => {
    const stem = entity.name + pascal(name);
    if (!collections.has(name)) collections.set(name, derive(OF_COLLECTION, stem));
    return collections.get(name)!;
  };
  const bases = { ...GENERIC, ...Object.fromEntries(own) };
  const classes = derive(bases, entity.name) as Classes;
  return { ...classes, ...derive({ editForm: classes.update }, entity.name), ofCollection };
}

function derive<Bases extends Record<string, Class>>(bases: Bases, stem: string): Bases {
  const entries = Object.entries(bases).map(([kind, base]) => {
    const type = messages.subclass(base, `Admin${stem}${pascal(kind)}`);
    defineFields(type, []);
    return [kind, type] as const;
  });
  return Object.fromEntries(entries) as Bases;
}

function pascal(name: string): string {
  return humanize(name).replace(/ (.)/g, (_, first: string) => first.toUpperCase());
}
