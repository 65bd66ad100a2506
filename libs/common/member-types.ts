/** What is one value, and so ends a path, though it may be an object. */
export type PlainValue = string | number | boolean | bigint | symbol | Date | Uint8Array;

/** The names of the members of `T` that are not methods. */
export type MemberName<T> = {
  [K in keyof T & string]-?: NonNullable<T[K]> extends (...args: never[]) => unknown ? never : K;
}[keyof T & string];
