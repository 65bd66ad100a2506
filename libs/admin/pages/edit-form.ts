import { shapeOf } from '../../fields/index.js';
import type { Errand } from '../access/errand.js';
import type { UpdateRow, Values } from '../messages.js';
import { childIdName } from '../model/inputs.js';
import type { Resource } from '../model/resource.js';
import { SEEN, SHOWN } from '../model/shapes.js';

/** Saves what an edit page posted. What an app's own view leaves out keeps its value. */
export async function saveEditForm(errand: Errand, posted: UpdateRow): Promise<void> {
  const { resource } = errand;
  const { classes, store } = resource;
  const form = posted as UpdateRow & Values;
  const shown = String(form[SHOWN] ?? '').split(/\s+/);
  delete form[SHOWN];
  await store.units.readThenWrite(
    classes.update,
    () => errand.ask(classes.edit, { id: posted.id }),
    (stored) => {
      fillIn(resource, form, stored, shown);
      return errand.send(posted);
    },
  );
}

function fillIn(
  { version, collections }: Resource,
  form: Values,
  stored: Values,
  shown: readonly string[],
  prefix = '',
): void {
  for (const collection of collections.filter(({ isInline }) => isInline)) {
    const { field = '', target } = collection;
    const idIn = (row: Values): string => String(row[childIdName(collection)]);
    const before = new Map(((stored[field] ?? []) as Values[]).map((row) => [idIn(row), row]));
    for (const row of (form[field] ?? []) as Values[]) {
      const own = before.get(idIn(row));
      if (own) fillIn(target, row, own, shown, `${field}.`);
    }
  }
  for (const [name, { type }] of shapeOf(form.constructor as new () => object).fields) {
    if (name === version?.name || name === SEEN || shown.includes(prefix + name)) continue;
    const value = Object.hasOwn(form, name) ? form[name] : undefined;
    // A browser posts the same for an unticked box or an empty list as for none at all.
    const isAbsent =
      value === undefined ||
      (type.kind === 'boolean' && value === false) ||
      (type.kind === 'list' && (value as unknown[] | null)?.length === 0);
    if (isAbsent && stored[name] !== undefined) form[name] = stored[name];
  }
}
