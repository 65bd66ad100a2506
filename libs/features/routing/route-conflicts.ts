import {
  RequestMethod,
  VERSION_NEUTRAL,
  type VersioningOptions,
  VersioningType,
} from '@nestjs/common';
import { describeClass } from '../../common/index.js';
import type { Endpoint, RouteTable } from './route-table.js';

/** Routes that a request can never reach, where a slice is one of the two. */
export function routeConflicts(
  table: RouteTable,
  versioning: VersioningOptions | undefined,
  takesFirstMatch: boolean,
): string[] {
  const position = new Map(table.endpoints.map((endpoint, index) => [endpoint, index]));
  const problems = new Set<string>();
  for (const later of table.endpoints) {
    for (const earlier of table.near(later.pattern.stem)) {
      if (position.get(earlier)! >= position.get(later)! || !(earlier.route ?? later.route))
        continue;
      if (!compete(earlier, later, versioning) || !earlier.pattern.covers(later.pattern)) continue;
      if (later.pattern.covers(earlier.pattern)) {
        const fix =
          earlier.route?.face === 'api' || later.route?.face === 'api' ? 'api: { path }' : 'path';
        const isOwn = earlier.route && earlier.route.slice === later.route?.slice;
        problems.add(
          isOwn
            ? `${routeOf(later)} is both the page and the REST route of ${ownerOf(later)}. Give the option api a prefix, or its @Feature api: { path }.`
            : `${routeOf(later)} is served by both ${ownerOf(earlier)} and ${ownerOf(later)}. Remove one, rename its folder, or give its @Feature another ${fix}.`,
        );
      } else if (takesFirstMatch) {
        problems.add(
          `${routeOf(later)} of ${ownerOf(later)} can never be reached, as ${routeOf(earlier)} of ${ownerOf(earlier)} comes first. Change one path, or move the ordinary controller into the features folder, where routes are put in order.`,
        );
      }
    }
  }
  return [...problems];
}

function compete(earlier: Endpoint, later: Endpoint, versioning?: VersioningOptions): boolean {
  if (earlier.method !== later.method && earlier.method !== RequestMethod.ALL) return false;
  if (earlier.host && String(earlier.host) !== String(later.host)) return false;
  if (!versioning || versioning.type === VersioningType.URI) return true;
  const [first, second] = [earlier, later].map(({ version }) =>
    [version ?? versioning.defaultVersion ?? VERSION_NEUTRAL].flat(),
  );
  return first.some((version) => version === VERSION_NEUTRAL || second.includes(version));
}

function routeOf({ method, pattern }: Endpoint): string {
  return `${RequestMethod[method]} ${pattern.path}`;
}

function ownerOf({ controller, name, route }: Endpoint): string {
  return route ? describeClass(controller) : `${name}() in ${describeClass(controller)}`;
}
