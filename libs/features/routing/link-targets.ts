import { Injectable } from '@nestjs/common';
import { type Class, describeClass, didYouMean, SetupError } from '../../common/index.js';
import { Binders } from '../binding/binders.js';
import { LinkTarget } from './link-target.js';
import { RouteTable } from './route-table.js';
import { foldersAbove, type Route, siblingOf, type Slice } from './slice.js';

/** Finds the route behind a class or a folder's name. */
@Injectable()
export class LinkTargets {
  private slices?: Map<unknown, Slice[]>;
  private folders?: Set<string>;
  private paths?: Map<Route, string[]>;
  private readonly byRoute = new Map<Route, LinkTarget>();
  private readonly byName = new Map<unknown, LinkTarget>();

  constructor(
    private readonly table: RouteTable,
    private readonly binders: Binders,
  ) {}

  /** Whether a target may be kept. Until then, the app may still set a prefix. */
  get isFinal(): boolean {
    return this.table.isSealed;
  }

  /** A slice's page, or its REST route if it has no page. */
  get(target: Class | string): LinkTarget {
    let found = this.byName.get(target);
    if (found) return found;
    found = this.of(this.sliceOf(target).routes[0]);
    if (this.table.isSealed) this.byName.set(target, found);
    return found;
  }

  of(route: Route): LinkTarget {
    let target = this.byRoute.get(route);
    if (target) return target;
    target = new LinkTarget(route, this.pathsOf(route), this.binders.codec);
    if (this.isFinal) this.byRoute.set(route, target);
    return target;
  }

  /** The GET route of the slice with that name beside this one. */
  beside(slice: Slice, name: string, face: Route['face']): LinkTarget | undefined {
    const routes = this.index().get(siblingOf(slice, name))?.[0].routes;
    const route = routes?.find((each) => each.face === face && each.verb === 'GET');
    return route && this.of(route);
  }

  /** For a template at `location`. In an area, the area's own slices come first. */
  named(name: string, location: string): LinkTarget {
    return this.get(this.folderNamed(name, location) ?? name);
  }

  /** The folder of a slice, or one above a slice's. `~/` starts at the app's own root. */
  folderNamed(name: string, location: string): string | undefined {
    const folders = (this.folders ??= new Set(
      this.table.slices.flatMap(({ folder }) => foldersAbove(folder)),
    ));
    const area = this.table.groups.find(
      ({ prefix }) => prefix && location.startsWith(`${prefix}/`),
    );
    if (area && folders.has(`${area.prefix}/${name}`)) return `${area.prefix}/${name}`;
    const own = name.startsWith('~/') ? name.slice(2) : name;
    return folders.has(own) ? own : undefined;
  }

  /** The start page of the slice's area, or else of the app. */
  homeOf({ area }: Slice): string {
    const isStart = ({ face, verb, paths }: Route): boolean =>
      face === 'page' && verb === 'GET' && paths.includes(`/${area}`);
    const page = this.table.slices.flatMap(({ routes }) => routes).find(isStart);
    return page ? this.of(page).url({}) : this.table.fullPaths('/')[0];
  }

  sliceOf(target: Class | string): Slice {
    const index = this.index();
    const isName = typeof target === 'string';
    const [slice, another] =
      index.get(target) ?? (isName ? index.get(`${target}/index`) : []) ?? [];
    if (slice && !another) return slice;
    const name = isName ? `"${target}"` : target ? describeClass(target) : String(target);
    if (another) {
      const both = [slice, another]
        .map(({ controller }) => describeClass(controller))
        .join(' and ');
      throw new SetupError(
        `${name} belongs to both ${both}. Link to one of the controllers instead.`,
      );
    }
    const folders = this.table.slices.map(({ folder }) => folder);
    const advice = (isName && didYouMean(target, folders)) || ' Add the slice, or remove the link.';
    throw new SetupError(`There is no slice for ${name}.${advice}`);
  }

  private pathsOf(route: Route): string[] {
    if (this.paths) return this.paths.get(route) ?? [];
    const paths = new Map<Route, string[]>();
    for (const { route: owner, pattern } of this.table.endpoints) {
      if (owner) paths.set(owner, [...(paths.get(owner) ?? []), pattern.path]);
    }
    if (this.table.isSealed) this.paths = paths;
    return paths.get(route) ?? [];
  }

  private index(): Map<unknown, Slice[]> {
    if (this.slices) return this.slices;
    const slices = new Map<unknown, Slice[]>();
    for (const slice of this.table.slices) {
      for (const key of [slice.folder, slice.controller, slice.query, slice.command]) {
        if (key) slices.set(key, [...(slices.get(key) ?? []), slice]);
      }
    }
    return (this.slices = slices);
  }
}
