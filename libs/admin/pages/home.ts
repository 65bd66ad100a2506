import type { Call, SliceSpec } from '../slices/slice-spec.js';
import { page } from './page.js';

export const HOME: SliceSpec = {
  folder: 'home/index',
  face: 'page',
  path: '',
  scopes: [],
  view: 'home',
  act: showHome,
};

async function showHome(_message: object, call: Call): Promise<object> {
  const { errand, urls } = call;
  const { access } = errand;
  const entities = [];
  for (const resource of access.catalog.resources) {
    const href = (await access.may('read', resource)) && urls.page(resource, 'index');
    const add = (await access.may('create', resource)) && urls.page(resource, 'new');
    if (href || add) entities.push({ label: resource.listing.label, href, add });
  }
  const hasOutbox = access.catalog.outbox && (await access.may('outbox'));
  // With nothing to offer, it is refused in the way that a list would be.
  if (entities.length === 0 && !hasOutbox)
    await access.require('read', access.catalog.resources[0]);
  return page(call, { entities }, []);
}
