import type { Class } from '../../common/index.js';
import {
  defineFields,
  type Field,
  recordStoredType,
  shapeOf,
  type ValueType,
} from '../../fields/index.js';
import { MARKS } from '../../forms/index.js';
import type { AdminLimits } from '../options.js';
import { actionsOf } from './actions.js';
import {
  atMost,
  inputField,
  listOf,
  omissible,
  optional,
  required,
  rule,
  shownField,
  type Use,
} from './fields.js';
import { filtersOf } from './filters.js';
import { childIdName, inlineInputsOf } from './inputs.js';
import type { Collection } from './relations.js';
import type { Resource } from './resource.js';

/** The field that says which children a form was opened with. */
export const SEEN = MARKS.children;

/** The field in which an edit page names its checkboxes and lists, or says `*` for all. */
export const SHOWN = MARKS.shown;

const TEXT: ValueType = { kind: 'text' };
const WHOLE: ValueType = { kind: 'number', integer: true };
const HIDDEN = { display: { as: 'hidden' } };
// Declared where a page has selects, whose queries so get it too.
const CONTEXT = optional('$context', { kind: 'unknown' }, { bound: false });
const PAGE_SIZE = 25;

/** Gives an entity's messages and results their fields. */
export function defineShapes(resource: Resource, limits: AdminLimits): void {
  defineResults(resource);
  defineQueries(resource, limits);
  defineCommands(resource, limits);
}

function defineResults(resource: Resource): void {
  const { classes, values, idName, idType } = resource;
  const own = [...values.map(shownField), ...(idName ? [required(idName, idType)] : [])];
  defineFields(classes.row, own);
  const referred = resource.references.flatMap(({ name, target }): Field | [] => {
    if (!target || own.some((field) => field.name === name)) return [];
    return {
      ...omissible(name, { kind: 'object', shape: shapeOf(target.classes.row) }),
      nullable: true,
    };
  });
  const held = resource.collections.map(({ name, target }) =>
    omissible(name, listOf(target.classes.tree)),
  );
  defineFields(classes.tree, [...own, ...referred, ...held, omissible('_truncated', listOf(TEXT))]);
  for (const { name, type, column } of values) {
    recordStoredType(classes.row, name, { type, nullable: column.metadata.isNullable });
  }
  defineFields(classes.created, [required('id', idType)]);
}

function defineQueries(resource: Resource, limits: AdminLimits): void {
  const { classes, idType, inputs } = resource;
  const id = required('id', idType);
  defineList(classes.list, resource, limits, []);
  defineFields(classes.export, [optional('search', TEXT), ...filterFields(resource)]);
  for (const type of [classes.details, classes.graph, classes.previewDelete]) {
    defineFields(type, [id]);
  }
  defineFields(classes.edit, [id, CONTEXT]);
  defineFields(classes.bulkEdit, [required('ids', TEXT)]);
  defineFields(classes.bulkPreviewDelete, [required('ids', TEXT)]);
  // A link may choose a new row's parent.
  const given = inputs.filter(({ reference, isOnCreate }) => reference && isOnCreate);
  defineFields(classes.new, [...given.map(({ name, type }) => optional(name, type)), CONTEXT]);
  const chosen = omissible('chosen', listOf(idType));
  defineFields(classes.choices, [optional('search', TEXT), chosen, CONTEXT]);
  for (const { name, classes: own, target } of resource.collections) {
    defineList(own.list, target, limits, [id]);
    defineFields(own.details, [id, required('childId', target.idType, { label: name })]);
    defineFields(own.new, [CONTEXT]);
  }
}

function defineList(type: Class, resource: Resource, limits: AdminLimits, more: Field[]): void {
  const atLeastOne = rule('min', [1], (value: number) => value >= 1);
  const fits = rule('max', [limits.pageSize], (value: number) => value <= limits.pageSize);
  const fields = [
    ...more,
    omissible('page', WHOLE, { rules: [atLeastOne] }),
    omissible('pageSize', WHOLE, { rules: [atLeastOne, fits] }),
    optional('search', TEXT),
    optional('sort', TEXT),
    ...filterFields(resource),
    CONTEXT,
  ];
  defineFields(type, fields, { page: 1, pageSize: Math.min(PAGE_SIZE, limits.pageSize) });
}

function filterFields(resource: Resource): Field[] {
  return filtersOf(resource).map(({ field }) => field);
}

function defineCommands(resource: Resource, limits: AdminLimits): void {
  const { classes, idType, version, collections } = resource;
  const id = required('id', idType);
  const seen = collections.some(({ field }) => field) ? [omissible(SEEN, TEXT, HIDDEN)] : [];
  const versionAs = (make: typeof required): Field[] =>
    version ? [make(version.name, version.type, HIDDEN)] : [];
  const created = formFields(resource, 'create', limits);
  defineFields(classes.create, created);
  defineFields(classes.blank, blankFields(created));
  const updated = [id, ...versionAs(required), ...formFields(resource, 'update', limits), ...seen];
  defineFields(classes.update, updated);
  defineFields(classes.editForm, [...updated, omissible(SHOWN, TEXT, HIDDEN)]);
  defineFields(classes.patch, [
    id,
    ...versionAs(omissible),
    ...formFields(resource, 'patch', limits),
  ]);
  defineFields(classes.delete, [id, ...versionAs(omissible)]);
  const members = [...actionsOf(resource)].map(([value, { label }]) => ({ value, label }));
  const action = required('action', members.length > 0 ? { kind: 'enum', members } : TEXT);
  defineFields(classes.action, [id, action]);
  for (const collection of collections) defineChild(collection, limits);

  const rules = [atMost(limits.bulkSize)];
  const bulk = (type: Class, row: Class | ValueType): void =>
    defineFields(type, [required('rows', listOf(row), { label: 'The request', rules })]);
  bulk(classes.bulkCreate, classes.create);
  bulk(classes.bulkUpdate, classes.update);
  bulk(classes.bulkPatch, classes.patch);
  bulk(classes.bulkDelete, idType);
  bulk(classes.bulkAction, classes.action);
}

function formFields({ inputs, collections }: Resource, use: Use, limits: AdminLimits): Field[] {
  return [
    ...inputs
      .filter((input) => (use === 'create' ? input.isOnCreate : input.isOnUpdate))
      .map((input) => inputField(input, use)),
    ...collections.flatMap((collection) => collectionField(collection, limits)),
  ];
}

function collectionField(
  { field, label, isInline, classes, target }: Collection,
  { bulkSize, relatedRows }: AdminLimits,
): Field | [] {
  if (!field) return [];
  if (isInline) return omissible(field, listOf(classes.item), { label, rules: [atMost(bulkSize)] });
  const choices = { query: () => target.classes.choices };
  return omissible(field, listOf(target.idType), { label, choices, rules: [atMost(relatedRows)] });
}

function defineChild(collection: Collection, limits: AdminLimits): void {
  const { target, classes, isInline } = collection;
  const { version, idType } = target;
  const inputs = isInline ? inlineInputsOf(collection) : target.inputs;
  const fields = [
    ...inputs.filter(({ isOnCreate }) => isOnCreate).map((input) => inputField(input, 'create')),
    ...target.collections.flatMap((inner) =>
      inner.isInline ? [] : collectionField(inner, limits),
    ),
  ];
  const keys = [
    optional(childIdName(collection), idType, HIDDEN),
    ...(version ? [optional(version.name, version.type, HIDDEN)] : []),
  ];
  // A row that the form adds starts with these. They are inherited, so that a stored child's field
  // that was left out can be told from one that was given its default.
  const initial = inputs.map(({ name, values }) => [name, values[0].initial] as const);
  const defaults = initial.filter(([, value]) => value !== undefined && typeof value !== 'object');
  Object.assign(classes.item.prototype, Object.fromEntries(defaults));
  defineFields(classes.item, [...keys, ...fields]);
  defineFields(classes.blank, blankFields(fields));
}

function blankFields(fields: readonly Field[]): Field[] {
  return fields.map(({ name, type, label }) => optional(name, type, { label }));
}
