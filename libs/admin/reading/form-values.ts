import { createHash } from 'node:crypto';
import type { Class } from '../../common/index.js';
import { shapeOf } from '../../fields/index.js';
import type { Access } from '../access/access.js';
import type { Values } from '../messages.js';
import { childIdName } from '../model/inputs.js';
import type { Collection } from '../model/relations.js';
import type { Resource } from '../model/resource.js';
import { SEEN } from '../model/shapes.js';
import { itemsOf } from './related.js';

/** The commands that would save the rows as they are. Their number adds no statement. */
export async function formsOf(
  access: Access,
  resource: Resource,
  rows: readonly Values[],
): Promise<Values[]> {
  const forms = await filled(access, resource, rows, resource.classes.update, 'id');
  const edited = resource.collections.filter(({ field }) => field);
  if (edited.length > 0) for (const form of forms) form[SEEN] = digestOf(form, edited);
  return forms;
}

/** The values that a new row starts with. */
export function blankOf({ inputs, table }: Resource, type: Class, given: object = {}): Values {
  const fresh = table.metadata.create() as object;
  const blank = shapeOf(type).create();
  for (const { name, type: held } of shapeOf(type).fields.values()) {
    const [value, another] = inputs.find((input) => input.name === name)?.values ?? [];
    const initial = another ? undefined : (value?.column.property?.get(fresh) ?? value?.initial);
    blank[name] = (given as Values)[name] ?? initial ?? (held.kind === 'list' ? [] : null);
  }
  return blank;
}

/** Children are rows of another entity, with its scopes. Links are only keys, and the row's own. */
async function isInForm(access: Access, { field, isInline, target }: Collection): Promise<boolean> {
  if (!field || !isInline) return field !== undefined;
  return (await access.may('read', target)) || access.may('update', target);
}

async function filled(
  access: Access,
  resource: Resource,
  rows: readonly Values[],
  type: Class,
  idName: string,
): Promise<Values[]> {
  const shape = shapeOf(type);
  const keys = rows.map((row) => resource.keyIn(row));
  const inputs = resource.inputs.filter(({ name }) => name !== idName && shape.fields.has(name));
  const { version } = resource;
  const forms = rows.map((row, index) => {
    const form = shape.create();
    form[idName] = resource.idOf(keys[index]);
    if (version) form[version.name] = row[version.name];
    for (const input of inputs) form[input.name] = input.read(row);
    return form;
  });
  for (const collection of resource.collections) {
    const { field = '', target, isInline, classes } = collection;
    if (!shape.fields.has(field) || !(await isInForm(access, collection))) continue;
    const { bulkSize, relatedRows } = access.catalog.settings.limits;
    const limit = isInline ? bulkSize : relatedRows;
    const most = Math.max(1, keys.length) * limit;
    const groups = await itemsOf(collection, await access.rows(target), keys, most);
    // A form that leaves a collection out also leaves it alone.
    if (!groups) continue;
    const items: unknown[] = isInline
      ? await filled(access, target, groups.flat(), classes.item, childIdName(collection))
      : groups.flat().map((item) => target.idOf(target.keyIn(item)));
    let start = 0;
    for (const [index, { length }] of groups.entries()) {
      if (length <= limit) forms[index][field] = items.slice(start, start + length);
      start += length;
    }
  }
  return forms;
}

/** A form removes what it does not have, so it must not be saved over items that came since. */
function digestOf(form: Values, collections: readonly Collection[]): string {
  const ids = collections.map((collection) =>
    ((form[collection.field!] ?? []) as Values[])
      .map((item) => String(collection.isInline ? item[childIdName(collection)] : item))
      .sort(),
  );
  return createHash('sha256').update(JSON.stringify(ids)).digest('base64url').slice(0, 16);
}
