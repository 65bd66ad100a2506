import type { Resource } from '../model/resource.js';
import type { Call } from '../slices/slice-spec.js';

/** A link, or with no `href` just its text. */
export interface Anchor {
  readonly text: string;
  readonly href?: string;
}

/**
 * Gives a message's result what the admin's own templates need, as `_admin`. The rest stays as
 * it is, so that an app's template reads it as in any slice.
 */
export async function page<Model extends object>(
  { errand, urls }: Call,
  model: Model,
  trail: readonly Anchor[],
  more: object = {},
): Promise<Model> {
  const { access } = errand;
  const menu = [];
  for (const resource of access.catalog.resources) {
    if (!(await access.may('read', resource))) continue;
    const isCurrent = resource === errand.resource;
    menu.push({ text: resource.listing.label, href: urls.page(resource, 'index'), isCurrent });
  }
  if (access.catalog.outbox && (await access.may('outbox'))) {
    const isCurrent = 'isOutbox' in more;
    menu.push({ text: 'Dead letters', href: urls.to('dead-letters/index'), isCurrent });
  }
  const site = access.catalog.settings.title;
  return Object.assign(model, { _admin: { site, menu, trail, ...more } });
}

/** The way to an entity's list, for those who may read it. */
export async function listAnchor({ errand, urls }: Call, resource: Resource): Promise<Anchor> {
  const mayRead = await errand.access.may('read', resource);
  return { text: resource.listing.label, href: mayRead ? urls.page(resource, 'index') : undefined };
}
