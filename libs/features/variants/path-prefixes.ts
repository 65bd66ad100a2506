import type { IncomingMessage, Server } from 'node:http';
import { type HttpRequest, rawOf } from '../http/request.js';
import { joinPath } from '../routing/join-path.js';
import type { RouteTable } from '../routing/route-table.js';

/** A variant's prefix that a request came with, and the path as it came. */
export interface PathPrefix {
  readonly name: string;
  readonly path: string;
}

const prefixes = new WeakMap<object, PathPrefix>();

export function pathPrefixOf(request: HttpRequest): PathPrefix | undefined {
  return prefixes.get(rawOf(request));
}

/**
 * Serves `/amp/users` as `/users`. The prefix goes before any middleware sees it: as a second
 * route, it would be a way around middleware that guards a path.
 */
export function stripPathPrefixes(
  server: Server,
  table: RouteTable,
  base: string,
  names: readonly string[],
): void {
  if (names.length === 0) return;
  const starts = names.map((name) => [name, joinPath(base, name)]);
  server.prependListener('request', (request: IncomingMessage) => {
    const { url = '', method = '' } = request;
    const [path] = url.split('?', 1);
    const [name, start] =
      starts.find(([, each]) => path === each || path.startsWith(`${each}/`)) ?? [];
    if (!name || !start) return;
    const rest = joinPath(base, path.slice(start.length));
    const endpoint = table.match(method, rest);
    if (endpoint?.route?.face !== 'page' && !endpoint?.controllerView) return;
    prefixes.set(request, { name, path });
    request.url = rest + url.slice(path.length);
  });
}
