import type { Class } from '../common/index.js';
import type { ItemAt, ListedAt, Path, SortPath, Template } from './paths.js';

/** Gives one member its values, for all the rows of a query at once. */
export interface MemberResolver<Input = never, Value = unknown> {
  /** Answers one value for each input, in the same order. */
  resolve(inputs: Input[]): readonly Value[] | Promise<readonly Value[]>;
}

export type SqlType = NumberConstructor | StringConstructor | BooleanConstructor | DateConstructor;

/** Where a member's value comes from, as a profile wrote it. */
export type MemberRule =
  | PathRule
  | { readonly kind: 'function'; readonly compute: (source: never) => unknown }
  | { readonly kind: 'format'; readonly template: string }
  | { readonly kind: 'sql'; readonly template: string; readonly type?: SqlType }
  | { readonly kind: 'count'; readonly path: string }
  | { readonly kind: 'sum'; readonly path: string; readonly template?: string }
  | { readonly kind: 'resolve'; readonly resolver: Class<MemberResolver>; readonly path?: string };

/** A member that is read from a path. */
export class PathRule<Item = never> {
  readonly kind = 'path';

  /** @internal */
  constructor(
    /** @internal */ readonly path: string,
    /** @internal */ readonly target?: Class,
    /** @internal */ readonly order?: readonly string[],
  ) {}

  /** Names the class of a nested object, or of a collection's items. */
  to(target: Class): PathRule<Item> {
    return new PathRule(this.path, target, this.order);
  }

  /** Orders a collection. Mapping back writes each item's position to a whole-number column. */
  orderBy<const P extends string[]>(
    ...fields: { [I in keyof P]: SortPath<Item, P[I]> }
  ): PathRule<Item> {
    return new PathRule(this.path, this.target, fields as readonly string[]);
  }
}

/** The ways to fill one member of a map's target. */
export class MemberOptions<Source, Target, Member = unknown> {
  /** Reads a path, such as `album.title`, or `approvers.id` for a list of values. */
  from<P extends string>(path: Path<Source, P>): PathRule<ListedAt<Source, P> & ListedAs<Member>>;
  /** Computes the value in memory. Such a map cannot be projected. */
  from(compute: (source: Source) => Member): MemberRule;
  from(source: string | ((source: Source) => Member)): MemberRule {
    return typeof source === 'string'
      ? new PathRule(source)
      : { kind: 'function', compute: source };
  }

  /** Joins values into a text, such as `{lastName}, {firstName}`. It is null if they all are. */
  format<Text extends string>(template: Template<Source, Text>): MemberRule {
    return { kind: 'format', template };
  }

  /** An SQL expression, such as `{price} * {quantity}`. Name its type unless it is arithmetic. */
  sql<Text extends string>(template: Template<Source, Text>, type?: SqlType): MemberRule {
    return { kind: 'sql', template, type };
  }

  /** Counts the items of a collection, or of those nested in it: `groups.approvers`. */
  count<P extends string>(path: Path<Source, P>): MemberRule {
    return { kind: 'count', path };
  }

  /** Adds up `lines.quantity`, or an SQL expression: `sum('lines', '{price} * {quantity}')`. */
  sum<P extends string, Text extends string>(
    path: Path<Source, P>,
    expression?: Template<ItemAt<Source, P>, Text>,
  ): MemberRule {
    return { kind: 'sum', path, template: expression };
  }

  /** Asks a provider, once for each query. It gets the results, with their other members set. */
  resolve(resolver: Class<MemberResolver<Target, Member>>): MemberRule;
  /** Asks a provider, once for each query. It gets each row's value at `path`. */
  resolve<P extends string>(
    resolver: Class<MemberResolver<never, Member>>,
    path: Path<Source, P>,
  ): MemberRule;
  resolve(resolver: Class<MemberResolver>, path?: string): MemberRule {
    return { kind: 'resolve', resolver, path };
  }
}

// In a map onto an entity, the position is a member of the target's items.
type ListedAs<Member> =
  NonNullable<Member> extends readonly (infer Item extends object)[] ? Item : unknown;
