import type { FindOperator } from 'typeorm';
import type { MemberName, PlainValue } from '../../common/index.js';
import type { ItemOf, KeyAlias, SortPath } from '../../mapping/index.js';

/** A day may be given as a `Date`, a time as text, and a big or decimal number either way. */
type Comparable<V> = V extends Date ? Date | string : string extends V ? V | Date : V;

type Compared<V, Absent> =
  | V
  | FindOperator<V | Absent>
  | FindOperator<NonNullable<V> | Absent>
  | (V extends unknown ? FindOperator<V | Absent> : never)
  | null;

type Criterion<V, Absent> = [NonNullable<V>] extends [PlainValue]
  ? Compared<Comparable<NonNullable<V>>, Absent>
  : [ItemOf<V>] extends [PlainValue]
    ? V | FindOperator<unknown> | null
    : Where<ItemOf<V>, Absent> | ItemOf<V> | FindOperator<unknown> | null;

type Criteria<T, Absent> = { [K in MemberName<T>]?: Criterion<T[K], Absent> } & {
  [K in Exclude<KeyAlias<T>, keyof T>]?: string | number | bigint | FindOperator<unknown> | null;
};

/**
 * Values or TypeORM find operators by member. All must hold; of an array, one must. `Absent` is
 * what an operator may hold in place of a value.
 */
export type Where<T, Absent = never> = Criteria<T, Absent> | readonly Criteria<T, Absent>[];

export type SortPaths<T, P extends readonly string[]> = { [I in keyof P]: SortPath<T, P[I]> };

/** The sort keys that a client may ask for, and the fields that each stands for. */
export type SortOptions<T, Allowed> = {
  [Key in keyof Allowed]: Allowed[Key] extends string
    ? SortPath<T, Allowed[Key]>
    : Allowed[Key] extends readonly (infer P extends string)[]
      ? readonly SortPath<T, P>[]
      : never;
};
