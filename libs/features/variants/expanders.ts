import { SetupError } from '../../common/index.js';
import { languageChain } from '../../views/index.js';
import type { ViewRequest } from './view-request.js';

/** Makes views depend on something in the request. */
export interface ViewExpander {
  /** Templates read the value as `@variant.<name>`. */
  readonly name: string;
  /** Runs on each request. The values of all expanders together are the cache's key. */
  value(request: ViewRequest): string | undefined | Promise<string | undefined>;
  /**
   * Runs on a cache miss, if there is a value. Gives the places to try for a location such as
   * `users/edit/edit`, best first. End with the location itself, to fall back to it.
   */
  expand(location: string, value: string): readonly string[];
  /** @internal Pages are also served below this path segment. */
  readonly pathPrefix?: string;
}

type From = ViewExpander['value'];

const NAME = /^[\w-]{1,64}$/;

function checked(what: string, name: string): string {
  if (NAME.test(name)) return name;
  throw new SetupError(`The ${what} "${name}" must be letters, digits, - and _ alone.`);
}

/**
 * Seeks `themes/<theme>/users/edit/edit.hbs`, then `edit.<theme>.hbs`. By default `?theme=` picks
 * one of `themes`, and a cookie remembers it.
 */
export function themeExpander({
  themes,
  from,
}: {
  themes: readonly string[];
  from?: From;
}): ViewExpander {
  const known = new Set(themes.map((theme) => checked('theme', theme)));
  return {
    name: 'theme',
    value: from
      ? async (request) => [await from(request)].find((theme) => known.has(theme ?? ''))
      : (request) => request.preference('theme', (theme) => known.has(theme)),
    expand: (location, theme) => [`themes/${theme}/${location}`, `${location}.${theme}`, location],
  };
}

/** Seeks `tenants/<tenant>/users/edit/edit.hbs`. By default the tenant is the host's first label. */
export function tenantExpander({ from }: { from?: From } = {}): ViewExpander {
  const subdomain: From = (request) => /^([^.]+)\.\D/.exec(hostOf(request))?.[1].toLowerCase();
  return {
    name: 'tenant',
    value: async (request) =>
      [await (from ?? subdomain)(request)].find((name) => NAME.test(name ?? '')),
    expand: (location, tenant) => [`tenants/${tenant}/${location}`, location],
  };
}

/** The adapter knows whether the app trusts a proxy to name the host. */
function hostOf(request: ViewRequest): string {
  const host = request.header('Host') ?? '';
  const { hostname = host } = request.raw as { hostname?: string };
  if (hostname !== host.replace(/:\d*$/, '')) request.header('X-Forwarded-Host');
  return hostname;
}

/** Seeks `edit.de-CH.hbs`, then `edit.de.hbs`, in the language that the option `locales` gives. */
export function languageExpander(): ViewExpander {
  return {
    name: 'language',
    value: ({ locale }) => locale,
    expand: (location, locale) => [
      ...languageChain(locale).map((each) => `${location}.${each}`),
      location,
    ],
  };
}

/** Seeks `edit.mobile.hbs` for a phone. `?device=desktop`, `mobile` or `auto` overrules it. */
export function deviceExpander(): ViewExpander {
  const isPhone = (request: ViewRequest): boolean =>
    /Mobi/.test(request.header('User-Agent') ?? '');
  return {
    name: 'device',
    value: (request) =>
      request.preference('device', (device) => device === 'mobile' || device === 'desktop') ??
      (isPhone(request) ? 'mobile' : 'desktop'),
    expand: (location, device) => [`${location}.${device}`, location],
  };
}

export interface VariantOptions {
  /**
   * Chosen by `?<name>`.
   * @default true
   */
  query?: boolean;
  /** Chosen by `/<name>` in front of a page's path. */
  pathPrefix?: boolean;
  /** Chosen if this member of `request.session` is true, or is the variant's name. */
  session?: string;
}

/**
 * Seeks `index.<name>.hbs`.
 * @example
 * variantExpander('amp', { pathPrefix: true }) // at /users?amp and /amp/users
 */
export function variantExpander(name: string, options: VariantOptions = {}): ViewExpander {
  const { query = true, pathPrefix, session } = options;
  const inSession = (request: ViewRequest, key: string): boolean => {
    request.header('Cookie');
    const value = (request.raw as { session?: Record<string, unknown> }).session?.[key];
    return value === true || value === name;
  };
  return {
    name: checked('variant', name),
    pathPrefix: pathPrefix ? name : undefined,
    value(request) {
      const inQuery = query && !/^(0|false)$/.test(request.query(name) ?? '0');
      if (inQuery) request.keep(name);
      const isChosen =
        inQuery || request.pathPrefix === name || (session && inSession(request, session));
      return isChosen ? name : undefined;
    },
    expand: (location) => [`${location}.${name}`, location],
  };
}
