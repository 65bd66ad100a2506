import type { Class } from '../../common/index.js';
import { shapeOf } from '../../fields/index.js';
import type { DiscoveryOptions } from '../options.js';
import { joinPath } from './join-path.js';
import type { Route, Slice, Verb } from './slice.js';

export interface Mounting extends Pick<DiscoveryOptions, 'api' | 'route'> {
  readonly prefix: string;
  readonly defaultPage?: string;
}

/** Whether a message takes an `id`. */
export type IdNeed = 'required' | 'optional' | 'none';

/** What a slice's routes depend on. */
export interface SliceOutline extends Pick<Slice, 'folder' | 'area' | 'name'> {
  readonly options: Pick<Slice['options'], 'path' | 'page' | 'api'>;
  readonly query?: IdNeed;
  readonly command?: IdNeed;
}

export type Address = Pick<Route, 'face' | 'verb' | 'paths'>;

type Plan = [verb: Verb, paths: string[]];

/** `{id}` stands where the id goes, if the message has one. */
const REST: Record<string, { read: string; write: string; verb: Verb }> = {
  index: { read: '{id}', write: '{id}', verb: 'POST' },
  details: { read: '{id}', write: '{id}/details', verb: 'POST' },
  create: { read: 'new/{id}', write: '', verb: 'POST' },
  edit: { read: 'edit/{id}', write: '{id}', verb: 'PUT' },
  delete: { read: 'delete/{id}', write: '{id}', verb: 'DELETE' },
};

/** A slice's routes, from its folder and its messages. */
export function routesOf(slice: Slice, mounting: Mounting): Route[] {
  const outline = { ...slice, query: keyOf(slice.query), command: keyOf(slice.command) };
  return addressesOf(outline, mounting).map((address) => ({
    ...address,
    slice,
    methodName: methodNameOf(address.face, address.verb),
  }));
}

/** The conventions alone. They need no class, so they also serve for code that is only read. */
export function addressesOf(
  slice: SliceOutline,
  { api, route: rewrite, defaultPage }: Mounting,
): Address[] {
  const { options, query, command, folder } = slice;
  const hasApi = api && (query ?? command) && (options.api ?? api.default ?? true);
  const route =
    (face: Route['face'], ownPath?: string) =>
    ([verb, usual]: Plan): Address => {
      const replace = ownPath === undefined ? rewrite : undefined;
      const paths = usual.map((path) =>
        joinPath(replace?.({ folder, face, method: verb, path }) ?? path),
      );
      return { face, verb, paths };
    };
  const apiPath = typeof options.api === 'object' ? options.api.path : undefined;
  return [
    ...(options.page === false
      ? []
      : pagePlans(slice, defaultPage).map(route('page', options.path))),
    ...(hasApi
      ? apiPlans(slice, joinPath(api.prefix ?? 'api', slice.area)).map(route('api', apiPath))
      : []),
  ];
}

function keyOf(message?: Class): IdNeed | undefined {
  if (!message) return undefined;
  const id = shapeOf(message).fields.get('id');
  return id?.bound ? (id.optional ? 'optional' : 'required') : 'none';
}

/** The slice's folder from its own root. */
function localFolderOf({ folder, area }: SliceOutline): string {
  return area ? folder.slice(area.length + 1) : folder;
}

export function methodNameOf(face: Route['face'], verb: Verb): string {
  return `action${face === 'page' ? 'Page' : 'Api'}${verb[0]}${verb.slice(1).toLowerCase()}`;
}

function pagePlans(slice: SliceOutline, defaultPage?: string): Plan[] {
  const { area, name, query, command, options } = slice;
  const folder = localFolderOf(slice);
  const isHome = folder === 'home/index' && (defaultPage ?? folder) === folder;
  const base = isHome ? '' : folder.replace(/(^|\/)index$/, '');
  // A new row's id, if the client picks it, is a field of the form.
  const keyed = query ?? (name === 'create' ? undefined : command);
  const own =
    options.path === undefined
      ? withId(joinPath(area, base, '{id}'), keyed)
      : [joinPath(area, options.path)];
  const paths = folder === defaultPage ? [...new Set([...own, joinPath(area)])] : own;
  return [['GET', paths], ...(command ? [['POST', paths] satisfies Plan] : [])];
}

function apiPlans(slice: SliceOutline, prefix: string): Plan[] {
  const { name, query, command, options } = slice;
  const folder = localFolderOf(slice);
  const own = typeof options.api === 'object' ? options.api : {};
  const resource = folder.slice(0, folder.length - name.length);
  const other = { read: `{id}/${name}`, write: `{id}/${name}`, verb: 'POST' as const };
  // A slice at the top has no resource to be an operation of.
  const plan = resource && Object.hasOwn(REST, name) ? REST[name] : other;
  const pathsOf = (pattern: string, id?: IdNeed): string[] =>
    own.path === undefined
      ? withId(joinPath(prefix, resource || name, resource ? pattern : '{id}'), id)
      : [joinPath(prefix, own.path)];

  const plans: Plan[] = [];
  const hasBlank = name === 'create' && command && own.path === undefined;
  if (query ?? hasBlank)
    plans.push([command ? 'GET' : (own.method ?? 'GET'), pathsOf(plan.read, query)]);
  if (command) {
    const verb = own.method ?? plan.verb;
    plans.push([verb, pathsOf(plan.write, command)]);
    if (verb === 'PUT' && query) plans.push(['PATCH', pathsOf(plan.write, command)]);
  }
  return plans;
}

function withId(pattern: string, id: IdNeed = 'none'): string[] {
  const keyed = pattern.replace('{id}', ':id');
  const bare = joinPath(pattern.replace('{id}', ''));
  if (id === 'none' || keyed === bare) return [bare];
  return id === 'optional' ? [keyed, bare] : [keyed];
}
