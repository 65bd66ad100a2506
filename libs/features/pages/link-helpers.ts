import {
  type Attributes,
  attributes,
  escape,
  type Helper,
  type HelperCall,
  Html,
  mediaTypeOf,
} from '../../views/index.js';
import type { LinkTarget } from '../routing/link-target.js';
import type { PageContext } from './page-context.js';

export function pageOf({ rendering }: HelperCall): PageContext {
  return rendering.host as PageContext;
}

const newTargets = (): Map<string, LinkTarget> => new Map();

function targetOf(call: HelperCall, name: unknown): LinkTarget {
  if (typeof name !== 'string')
    throw new Error('Name the slice by its folder, as in to="users/index".');
  const { lookup } = call.rendering;
  const { targets } = pageOf(call);
  const known = lookup.memoOf(call.file, newTargets);
  let target = known.get(name);
  if (target) return target;
  target = targets.named(name, lookup.locationOf(call.file));
  if (targets.isFinal) known.set(name, target);
  return target;
}

function link(call: HelperCall): Html {
  const { options } = call;
  const target = targetOf(call, options.to);
  const origin = pageOf(call).visit.origin();
  const href = origin === '' ? target.plainHref(options) : undefined;
  const own = href === undefined ? linkAttributes(target, options, origin) : ` href="${href}"`;
  return new Html(`<a${own}>${call.block ? call.block() : escape(call.args[0])}</a>`);
}

/** The options that the target takes go into the address, and the rest are attributes. */
function linkAttributes(target: LinkTarget, options: Attributes, origin: string): string {
  const params: Record<string, unknown> = {};
  const others: Attributes = {};
  for (const name in options) {
    if (name !== 'to') (target.takes(name) ? params : others)[name] = options[name];
  }
  return ` href="${escape(origin + target.url(params))}"${attributes(others).toHTML()}`;
}

function url(call: HelperCall): string {
  const { to = call.args[0], ...params } = call.options;
  const target = targetOf(call, to);
  target.verify(Object.keys(params));
  return pageOf(call).visit.origin() + target.url(params);
}

/** This page's address with some parameters changed, as for a switch of theme or language. */
function urlWith(call: HelperCall): string {
  const page = pageOf(call);
  const changes = Object.entries(call.options).map(([name, value]) => [
    name,
    value == null ? undefined : page.codec.format(value),
  ]);
  return page.urlWith(Object.fromEntries(changes) as Record<string, string | undefined>);
}

function asset(call: HelperCall): string {
  const name = String(call.args[0]);
  if (!mediaTypeOf(name))
    throw new Error(`"${name}" is not a stylesheet, a browser script, an image or a font.`);
  return pageOf(call).visit.assetUrl(call.rendering.lookup.require('asset', name, call.file));
}

/** False too for a slice that has been deleted, or a plugin that is not installed. */
function isOn(call: HelperCall): boolean {
  const { targets, switches } = pageOf(call);
  const { lookup } = call.rendering;
  const folder = targets.folderNamed(String(call.args[0]), lookup.locationOf(call.file));
  return folder !== undefined && switches.isOn(folder, lookup.variant.values.tenant);
}

export const linkHelpers: Record<string, Helper> = {
  link: { call: link },
  url: { call: url },
  urlWith: { call: urlWith },
  asset: { call: asset },
  isOn: { call: isOn },
};
