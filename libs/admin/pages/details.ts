import type { ShowChild, Values } from '../messages.js';
import { buttonsOf } from '../model/actions.js';
import { addressOf } from '../model/address.js';
import type { Resource } from '../model/resource.js';
import type { Call } from '../slices/slice-spec.js';
import { listAnchor, page } from './page.js';
import { cellsOf, headingsOf, tableOf } from './tables.js';

const PREVIEWED = 10;

/** One row, with the first rows of each of its collections. */
export async function showDetails(query: ShowChild, call: Call): Promise<Values | null> {
  const { errand, urls } = call;
  const { access, collection } = errand;
  const resource = collection?.target ?? errand.resource;
  const row: Values | null = await errand.send(query);
  if (!row) return null;
  const trail = [await listAnchor(call, errand.resource)];
  if (collection) {
    const parent = await (await errand.rows()).one(query.id);
    trail.push(
      { text: errand.resource.titleOf(parent), href: urls.row(errand.resource, 'details', parent) },
      {
        text: collection.label,
        href: urls.row(errand.resource, `${collection.name}-list`, parent),
      },
    );
  }
  const headings = headingsOf(
    resource,
    resource.values.filter((one) => one !== resource.version),
  );
  const mayUpdate = await access.may('update', resource);
  return page(call, row, trail, {
    heading: resource.titleOf(row),
    cells: (await cellsOf(call, resource, headings, [row]))[0],
    collections: await previewsOf(call, resource, row),
    edit: mayUpdate && urls.row(resource, 'edit', row),
    delete: (await access.may('delete', resource)) && urls.row(resource, 'delete', row),
    actions: mayUpdate ? buttonsOf(resource) : [],
    selection: `${access.catalog.settings.prefix}/${resource.listing.path}/selection`,
    id: String(resource.idOf(resource.keyIn(row))),
    back: urls.row(resource, 'details', row),
  });
}

async function previewsOf(call: Call, resource: Resource, row: Values): Promise<object[]> {
  const { errand, urls } = call;
  const key = resource.keyIn(row);
  const previews = [];
  for (const collection of resource.collections) {
    const { name, label, target, classes, link } = collection;
    if (!(await errand.access.may('read', target))) continue;
    const pageSize = Math.min(PREVIEWED, errand.access.catalog.settings.limits.pageSize);
    const { items, total } = await errand
      .about(resource, collection)
      .ask(classes.list, { id: resource.idOf(key), pageSize });
    const href = urls.page(resource, `${name}-list`, { id: addressOf(key) });
    previews.push({ label, total, href, table: await tableOf(call, target, items, link.inverse) });
  }
  return previews;
}
