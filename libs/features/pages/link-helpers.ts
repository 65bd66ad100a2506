import {
  attributes,
  type Helper,
  type HelperCall,
  Html,
  html,
  mediaTypeOf,
} from '../../views/index.js';
import type { LinkTarget } from '../routing/link-target.js';
import { type PageContext, takeParameters } from './page-context.js';

export function pageOf({ rendering }: HelperCall): PageContext {
  return rendering.host as PageContext;
}

function targetOf(call: HelperCall, name: unknown): LinkTarget {
  if (typeof name !== 'string')
    throw new Error('Name the slice by its folder, as in to="users/index".');
  return pageOf(call).targets.named(name, call.rendering.lookup.locationOf(call.file));
}

function link(call: HelperCall): Html {
  const { to, ...options } = call.options;
  const target = targetOf(call, to);
  const href = pageOf(call).visit.origin() + target.url(takeParameters(options, target));
  const content = call.block ? new Html(call.block()) : call.args[0];
  return html`<a href="${href}"${attributes(options)}>${content}</a>`;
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
