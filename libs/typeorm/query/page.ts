/** One page of a list. */
export interface Page<T> {
  items: T[];
  /** Counted from 1. */
  page: number;
  pageSize: number;
  /** The number of items on all pages. */
  total: number;
  pageCount: number;
}

/** Which page to read. A query that has these fields can be passed as it is. */
export interface PageRequest {
  /** @default 1 */
  page?: number | null;
  /** @default 20 */
  pageSize?: number | null;
}
