import type { Class } from '../../common/index.js';
import { type Redirect, redirect } from '../../features/index.js';
import { shapeOf } from '../../fields/index.js';
import {
  CreateRow,
  type EditRow,
  type Id,
  type NewRow,
  UpdateRow,
  type Values,
} from '../messages.js';
import { addressOf } from '../model/address.js';
import { isSortable } from '../model/inputs.js';
import type { Resource } from '../model/resource.js';
import { blankOf } from '../reading/form-values.js';
import type { Call } from '../slices/slice-spec.js';
import { saveEditForm } from './edit-form.js';
import { listAnchor, page } from './page.js';
import { cellsOf, headingsOf } from './tables.js';

interface FormField {
  readonly name: string;
  /** The editor, where the usual select would have nothing to offer. */
  readonly as?: string;
  /** Of children: one row's name, its fields, and whether their order is kept. */
  readonly rowLabel?: string;
  readonly fields?: FormField[];
  readonly isOrdered?: boolean;
}

export async function createRow(message: NewRow | CreateRow, call: Call): Promise<object> {
  const { errand, urls } = call;
  const { resource, collection } = errand;
  if (message instanceof CreateRow) {
    return saved(call, ((await errand.send(message)) as { id?: Id } | undefined)?.id, true);
  }
  const blank = await errand.send(message);
  if (collection && !(collection.isInline && collection.field)) {
    return redirect(urls.page(collection.target, 'new'));
  }
  const values = collection
    ? { ...blankOf(resource, resource.classes.blank), [collection.field!]: [blank] }
    : blank;
  // A null would be kept as a value that the form cannot show.
  const given = Object.entries(values).filter(([, value]) => value !== null);
  const model = Object.assign(new resource.classes.create(), Object.fromEntries(given));
  const list = await listAnchor(call, resource);
  return page(call, model, [list], {
    noun: resource.listing.noun,
    fields: await fieldsOf(call, resource, resource.classes.create),
    cancel: list.href,
  });
}

export async function editRow(message: EditRow | UpdateRow, call: Call): Promise<object> {
  const { errand, urls } = call;
  const { resource, access } = errand;
  if (message instanceof UpdateRow) {
    await saveEditForm(errand, message);
    return saved(call, message.id);
  }
  const model: Values = await errand.send(message);
  const row = await (await errand.rows()).one(message.id);
  const href = (await access.may('read', resource))
    ? urls.row(resource, 'details', row)
    : undefined;
  const edited = resource.inputs
    .filter(({ isOnUpdate }) => isOnUpdate)
    .flatMap(({ values }) => values);
  const fixed = resource.values.filter((one) => one !== resource.version && !edited.includes(one));
  return page(
    call,
    model,
    [await listAnchor(call, resource), { text: resource.titleOf(row), href }],
    {
      heading: resource.titleOf(row),
      fields: await fieldsOf(call, resource, resource.classes.update, model),
      cells: (await cellsOf(call, resource, headingsOf(resource, fixed), [row]))[0],
      cancel: href,
      delete: (await access.may('delete', resource)) && urls.row(resource, 'delete', row),
    },
  );
}

async function saved({ errand, urls }: Call, id: Id | undefined, isNew = false): Promise<Redirect> {
  const { resource, access } = errand;
  const key = resource.keyOf(id);
  // With no right to read, the form is the one page that is sure to open.
  const form = isNew ? 'new' : 'edit';
  const name = key && (await access.may('read', resource)) ? 'details' : form;
  const params = name === 'new' ? {} : { id: addressOf(key!) };
  return redirect(urls.page(resource, name, params)).flash('Saved.');
}

async function fieldsOf(
  call: Call,
  resource: Resource,
  type: Class,
  stored?: Values,
): Promise<FormField[]> {
  const { access } = call.errand;
  const fields: FormField[] = [];
  for (const { name, type: held, display } of shapeOf(type).fields.values()) {
    const collection = resource.collections.find(({ field }) => field === name);
    const choices = resource.inputs.find((input) => input.name === name)?.choices;
    if (collection && stored && stored[name] === undefined) continue;
    if (collection?.isInline) {
      if (!stored && !(await access.may('create', collection.target))) continue;
      const { target, classes } = collection;
      const own = await fieldsOf(call, target, classes.item);
      fields.push({
        name,
        rowLabel: target.listing.noun,
        fields: own,
        isOrdered: isSortable(target),
      });
    } else if (choices && !(await access.may('read', choices))) {
      fields.push({ name, as: held.kind === 'number' ? 'number' : 'text' });
    } else {
      fields.push({ name, as: display.as });
    }
  }
  return fields;
}
