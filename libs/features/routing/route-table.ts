import { Injectable, RequestMethod, VERSION_NEUTRAL, VersioningType } from '@nestjs/common';
import { ApplicationConfig, DiscoveryService } from '@nestjs/core';
import { type Class, isClass } from '../../common/index.js';
import { joinPath } from './join-path.js';
import { type Mapping, mappingsOf, modulePathOf, type Version } from './nest-metadata.js';
import { PathIndex, PathPattern } from './path-pattern.js';
import { keyOf, methodNamesOf } from './route-methods.js';
import type { Route, Slice } from './slice.js';
import { type ControllerView, SliceGroup } from './slice-group.js';

/** One URL pattern that the app serves, of a slice or of any other controller. */
export interface Endpoint extends Mapping {
  readonly controller: Class;
  /** With the global prefix and the version. */
  readonly pattern: PathPattern;
  readonly route?: Route;
  readonly controllerView?: ControllerView;
}

/** The app's slices, and where each controller is really served. */
@Injectable()
export class RouteTable {
  private found?: ReturnType<RouteTable['findGroups']>;
  private sealed?: { endpoints: Endpoint[]; index: PathIndex<Endpoint> };

  constructor(
    private readonly discovery: DiscoveryService,
    private readonly config: ApplicationConfig,
  ) {}

  get groups(): readonly SliceGroup[] {
    return (this.found ??= this.findGroups()).groups;
  }

  get slices(): readonly Slice[] {
    return (this.found ??= this.findGroups()).slices;
  }

  /** Whether the global prefix and versioning are final. */
  get isSealed(): boolean {
    return this.sealed !== undefined;
  }

  /** In the order in which Nest registers them. */
  get endpoints(): readonly Endpoint[] {
    return this.sealed?.endpoints ?? this.findEndpoints();
  }

  seal(): void {
    const endpoints = this.findEndpoints();
    this.sealed = { endpoints, index: new PathIndex(endpoints) };
  }

  route(key: string): Route | undefined {
    return (this.found ??= this.findGroups()).routes.get(key);
  }

  controllerView(key: string): ControllerView | undefined {
    return this.groups.map((group) => group.controllerViews.get(key)).find(Boolean);
  }

  near(path: string): Endpoint[] {
    return this.sealed?.index.near(path) ?? [];
  }

  /** For what happens before a route's method runs, or instead of it. */
  match(verb: string, path: string): Endpoint | undefined {
    const method = RequestMethod[(verb === 'HEAD' ? 'GET' : verb) as keyof typeof RequestMethod];
    return this.near(path).find(
      (endpoint) =>
        (endpoint.method === method || endpoint.method === RequestMethod.ALL) &&
        endpoint.pattern.matches(path),
    );
  }

  /** A path as Nest serves it, once for each version: the prefix, the version, then the path. */
  fullPaths(path: string, method = RequestMethod.GET, version?: Version): string[] {
    const versioning = this.config.getVersioning();
    const isExcluded = this.config
      .getGlobalPrefixOptions()
      .exclude?.some(
        ({ requestMethod, pathRegex }) =>
          [method, RequestMethod.ALL, -1].includes(requestMethod) && pathRegex.test(path),
      );
    const prefix = isExcluded ? '' : this.config.getGlobalPrefix();
    if (versioning?.type !== VersioningType.URI) return [joinPath(prefix, path)];
    const mark = versioning.prefix === false ? '' : (versioning.prefix ?? 'v');
    return [version ?? versioning.defaultVersion ?? VERSION_NEUTRAL]
      .flat()
      .map((each) => joinPath(prefix, typeof each === 'string' ? mark + each : '', path));
  }

  private findGroups(): { groups: SliceGroup[]; slices: Slice[]; routes: Map<string, Route> } {
    const groups = this.discovery
      .getProviders()
      .flatMap(({ instance }) => (instance instanceof SliceGroup ? [instance] : []));
    const slices = groups.flatMap((group) => group.slices);
    const routes = slices
      .flatMap((slice) => slice.routes)
      .flatMap((route) =>
        methodNamesOf(route).map((name) => [keyOf(route.slice.controller, name), route] as const),
      );
    return { groups, slices, routes: new Map(routes) };
  }

  private findEndpoints(): Endpoint[] {
    return this.discovery.getControllers().flatMap(({ metatype: controller, host }) => {
      if (!isClass(controller)) return [];
      const base = host ? modulePathOf(host.metatype) : '';
      return mappingsOf(controller).flatMap((mapping) => {
        const key = keyOf(controller, mapping.name);
        const owners = {
          controller,
          route: this.route(key),
          controllerView: this.controllerView(key),
        };
        return mapping.paths
          .flatMap((path) => this.fullPaths(joinPath(base, path), mapping.method, mapping.version))
          .map((path) => ({ ...mapping, ...owners, pattern: new PathPattern(path) }));
      });
    });
  }
}
