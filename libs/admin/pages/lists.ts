import type { Page } from '../../typeorm/index.js';
import type { ListChildren, Values } from '../messages.js';
import { buttonsOf } from '../model/actions.js';
import { filtersOf } from '../model/filters.js';
import type { Resource } from '../model/resource.js';
import type { Call } from '../slices/slice-spec.js';
import { type Anchor, listAnchor, page } from './page.js';
import { tableOf } from './tables.js';

/** An entity's rows, or one row's children. */
export async function showList(query: ListChildren, call: Call): Promise<Page<Values>> {
  const { errand, urls } = call;
  const { access, collection } = errand;
  const resource = collection?.target ?? errand.resource;
  const result = await errand.send(query);
  const trail: Anchor[] = [];
  let preset = {};
  if (collection) {
    const parent = await (await errand.rows()).one(query.id);
    const href = urls.row(errand.resource, 'details', parent);
    trail.push(await listAnchor(call, errand.resource), {
      text: errand.resource.titleOf(parent),
      href,
    });
    const input = resource.inputs.find(
      ({ reference, choices }) => choices && reference?.link === collection.link.inverse,
    );
    if (input) preset = { [input.name]: query.id };
  }
  const [mayCreate, mayUpdate, mayDelete, mayListen] = await Promise.all(
    (['create', 'update', 'delete', 'notifications'] as const).map((scope) =>
      access.may(scope, resource),
    ),
  );
  const actions = mayUpdate ? buttonsOf(resource) : [];
  return page(call, result, trail, {
    heading: collection?.label ?? resource.listing.label,
    table: await tableOf(call, resource, result.items, collection?.link.inverse),
    ...(await filterFormOf(call, resource, query)),
    add: mayCreate && collection?.link.kind !== 'junction' && urls.page(resource, 'new', preset),
    export: !collection && urls.page(resource, 'export', query),
    notifications: mayListen && urls.api(resource, 'notifications'),
    selection: `${errand.access.catalog.settings.prefix}/${resource.listing.path}/selection`,
    isSelectable: mayDelete || actions.length > 0,
    actions,
    mayDelete,
    back: addressAskedFor(call),
  });
}

function addressAskedFor({ errand: { request } }: Call): string {
  return (request as { originalUrl?: string }).originalUrl ?? request.url;
}

async function filterFormOf({ errand }: Call, resource: Resource, query: object): Promise<object> {
  const filters = [];
  for (const { field, label, end, choices, isOnPage } of filtersOf(resource)) {
    const isSet = (query as Values)[field.name] != null;
    if (!isSet && (!isOnPage || (choices && !(await errand.access.may('read', choices))))) continue;
    filters.push({ name: field.name, label, range: end && `{label} ${end.toLowerCase()}`, isSet });
  }
  return { filters, isFiltered: filters.some(({ isSet }) => isSet) };
}
