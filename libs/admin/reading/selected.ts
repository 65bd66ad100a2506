import { ValidationException } from '../../mediator/index.js';
import type { Errand } from '../access/errand.js';
import type { Values } from '../messages.js';
import { addressOf } from '../model/address.js';

/** The rows that a path's `1,2,3` names, in that order. One that is missing is a 404. */
export async function selectedRows(errand: Errand, ids: string): Promise<Values[]> {
  const { resource, access } = errand;
  const { settings, store } = access.catalog;
  const keys = [...new Set(ids.split(','))].map((id) => resource.keyOf(resource.idAt(id)));
  if (keys.length > settings.limits.bulkSize) {
    const text = store.messages.text('arrayMaxSize', 'The request', settings.limits.bulkSize);
    throw new ValidationException({ ids: [text] });
  }
  const rows = await errand.rows();
  const found = await rows.holding(keys.filter((key) => !!key));
  return keys.map((key) => {
    const row = key && found.get(addressOf(key));
    if (!row) throw rows.notFound();
    return row;
  });
}
