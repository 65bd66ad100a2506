import type { MemberName, PlainValue } from '../common/index.js';

type Present<T> = NonNullable<Awaited<T>>;

/** What a member holds: the item if it is a list, and never null. */
export type ItemOf<T> = Present<T> extends readonly (infer Item)[] ? NonNullable<Item> : Present<T>;

/** `albumId`, for a relation `album` that has no such property beside it. */
export type KeyAlias<T> = {
  [K in MemberName<T>]: Present<T[K]> extends PlainValue | readonly unknown[] ? never : `${K}Id`;
}[MemberName<T>];

type Beginnings<T, Before extends string> = `${Before}${MemberName<T> | KeyAlias<T>}`;

type Checked<
  T,
  Rest extends string,
  Before extends string,
  Whole,
> = Rest extends `${infer Head}.${infer Tail}`
  ? Head extends MemberName<T>
    ? ItemOf<T[Head]> extends PlainValue
      ? `${Before}${Head}`
      : Checked<ItemOf<T[Head]>, Tail, `${Before}${Head}.`, Whole>
    : Beginnings<T, Before>
  : Rest extends MemberName<T> | KeyAlias<T>
    ? Whole
    : Beginnings<T, Before>;

/**
 * `P` if it is a dotted path into `T`, or else what it could be. Checking the given path, rather
 * than listing all, stays cheap for entities that refer to each other.
 */
export type Path<T, P extends string> = P extends unknown ? Checked<T, P, '', P> : never;

/** A path, with `-` in front for descending order. */
export type SortPath<T, P extends string> = P extends `-${infer Rest}`
  ? Checked<T, Rest, '-', P>
  : Checked<T, P, '', P>;

/** What lies at the end of a path. */
export type ItemAt<T, P extends string> = P extends `${infer Head}.${infer Tail}`
  ? ItemAt<ItemOf<T[Head & keyof T]>, Tail>
  : ItemOf<T[P & keyof T]>;

/** The objects that a path lists: those at its end, or those that hold the value at its end. */
export type ListedAt<T, P extends string> = P extends `${infer Head}.${infer Tail}`
  ? ListedAt<ItemOf<T[Head & keyof T]>, Tail>
  : ItemOf<T[P & keyof T]> extends PlainValue
    ? T
    : ItemOf<T[P & keyof T]>;

type Placeholders<Text extends string> = Text extends `${string}{${infer P}}${infer Rest}`
  ? P | Placeholders<Rest>
  : never;

type Unknown<T, P extends string> = P extends Path<T, P> ? never : P;

/** `Text` if each `{path}` in it is a path into `T`. */
export type Template<T, Text extends string> = [Unknown<T, Placeholders<Text>>] extends [never]
  ? Text
  : `The source has no member ${Unknown<T, Placeholders<Text>>}`;
