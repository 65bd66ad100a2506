import type { FindOperator } from 'typeorm';
import type { ItemOf, KeyAlias, MemberName, SortPath } from '../../mapping/index.js';

type Value = string | number | boolean | bigint | Date | Uint8Array;

/** A day may be given as a `Date`, a time as text, and a big or decimal number either way. */
type Comparable<V> = V extends Date ? Date | string : string extends V ? V | Date : V;

type Compared<V> =
  | V
  | FindOperator<V>
  | FindOperator<NonNullable<V>>
  | (V extends unknown ? FindOperator<V> : never)
  | null;

type Criterion<V> = [NonNullable<V>] extends [Value]
  ? Compared<Comparable<NonNullable<V>>>
  : [ItemOf<V>] extends [Value]
    ? V | FindOperator<unknown> | null
    : Where<ItemOf<V>> | ItemOf<V> | FindOperator<unknown> | null;

type Criteria<T> = { [K in MemberName<T>]?: Criterion<T[K]> } & {
  [K in Exclude<KeyAlias<T>, keyof T>]?: string | number | bigint | FindOperator<unknown> | null;
};

/** Values or TypeORM find operators by member. All must hold; of an array, one must. */
export type Where<T> = Criteria<T> | readonly Criteria<T>[];

export type SortPaths<T, P extends readonly string[]> = { [I in keyof P]: SortPath<T, P[I]> };

/** The sort keys that a client may ask for, and the fields that each stands for. */
export type SortOptions<T, Allowed> = {
  [Key in keyof Allowed]: Allowed[Key] extends string
    ? SortPath<T, Allowed[Key]>
    : Allowed[Key] extends readonly (infer P extends string)[]
      ? readonly SortPath<T, P>[]
      : never;
};
