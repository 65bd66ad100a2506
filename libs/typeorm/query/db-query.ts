import type { Class } from '../../common/index.js';
import type { Path } from '../../mapping/index.js';
import type { SortOptions, SortPaths, Where } from './criteria.js';
import type { CursorPage, CursorRequest, Page, PageRequest, UncountedPage } from './page.js';
import { countedPage, cursorPage, uncountedPage } from './paging.js';
import type { Projector } from './projector.js';
import type { Selection } from './selection.js';

/** What a query can do over the members of `T`. Each step returns a new query. */
abstract class Steps<T> {
  /** @internal */
  protected readonly selection: Selection;

  /** @internal */
  constructor(selection: Selection) {
    this.selection = selection;
  }

  /** Keeps rows where any field holds the text, in any letter case. With no text, keeps all. */
  search<P extends string>(text: string | null | undefined, fields: readonly Path<T, P>[]): this {
    return this.next(this.selection.search(text, fields));
  }

  /** Sorts by fields, with `-` in front for descending order. The key breaks ties. */
  orderBy<const P extends string[]>(...fields: SortPaths<T, P>): this;
  /**
   * Sorts as a client asks, by `name` or `-name`. A key that is not allowed is a 400 at `sort`.
   * @example
   * .orderBy(query.sort, { name: ['lastName', 'firstName'], email: 'email' })
   */
  orderBy<const Allowed extends Record<string, string | readonly string[]>>(
    sort: string | null | undefined,
    allowed: Allowed & NoInfer<SortOptions<T, Allowed>>,
  ): this;
  orderBy(...given: unknown[]): this {
    return this.next(this.selection.orderBy(given));
  }

  /** @internal */
  protected abstract next(selection: Selection): this;
}

/** Picks rows of an entity. */
export class DbQuery<Entity> extends Steps<Entity> {
  /** @internal */
  constructor(
    selection: Selection,
    private readonly projector: Projector,
  ) {
    super(selection);
  }

  /** Keeps the rows that match. `null` finds rows with no value; `undefined` is an error. */
  where(criteria: Where<Entity>): this {
    return this.next(this.selection.where(criteria, false));
  }

  /** Like `where`, but leaves out each criterion whose value is `undefined` or `null`. */
  filter(criteria: Where<Entity, null | undefined> | null | undefined): this {
    return this.next(this.selection.where(criteria, true));
  }

  /** Whether any row matches. */
  exists(): Promise<boolean> {
    return this.selection.exists();
  }

  /** How many rows match. */
  count(): Promise<number> {
    return this.selection.count();
  }

  /** Selects just what `target` needs, by its map or else by name. */
  projectTo<Result extends object>(target: Class<Result>): ProjectedQuery<Result> {
    const projection = this.projector.projectionOf(this.selection.table, target);
    return new ProjectedQuery(this.selection.project(projection));
  }

  /** @internal */
  protected next(selection: Selection): this {
    return new DbQuery(selection, this.projector) as this;
  }
}

/** Reads results. It searches and sorts by their members, computed ones too. */
export class ProjectedQuery<Result> extends Steps<Result> {
  /** All results. */
  toList(): Promise<Result[]> {
    return this.selection.list() as Promise<Result[]>;
  }

  /** The one result, or null. More than one is an error. */
  singleOrNull(): Promise<Result | null> {
    return this.selection.single() as Promise<Result | null>;
  }

  /** One page of results, with their total. A page past the end is empty. */
  toPage(request: PageRequest = {}): Promise<Page<Result>> {
    return countedPage(this.selection, request) as Promise<Page<Result>>;
  }

  /** One page of results, which saves counting them all. */
  toUncountedPage(request: PageRequest = {}): Promise<UncountedPage<Result>> {
    return uncountedPage(this.selection, request) as Promise<UncountedPage<Result>>;
  }

  /**
   * The results beyond a cursor. With an index on the order, a late page is as fast as the first.
   * @example
   * .orderBy('-createdAt').toCursorPage({ cursor: previous.nextCursor })
   */
  toCursorPage(request: CursorRequest = {}): Promise<CursorPage<Result>> {
    return cursorPage(this.selection, request) as Promise<CursorPage<Result>>;
  }

  /** @internal */
  protected next(selection: Selection): this {
    return new ProjectedQuery(selection) as this;
  }
}
