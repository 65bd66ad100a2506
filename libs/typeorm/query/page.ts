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

/** One page of a list that was not counted. */
export interface UncountedPage<T> extends Omit<Page<T>, 'total' | 'pageCount'> {
  hasNext: boolean;
}

/** Which page to read. A query that has these fields can be passed as it is. */
export interface PageRequest {
  /** @default 1 */
  page?: number | null;
  /**
   * At most the `maxPageSize` of `DbModule`, which is 1,000 unless the app says otherwise.
   * @default 20
   */
  pageSize?: number | null;
}

/** A part of a list, with the cursors that lead on from it. They are null at its ends. */
export interface CursorPage<T> {
  items: T[];
  pageSize: number;
  nextCursor: string | null;
  previousCursor: string | null;
}

/** Where to read on. A query that has these fields can be passed as it is. */
export interface CursorRequest extends Pick<PageRequest, 'pageSize'> {
  /** From an earlier page. With none, the list starts. */
  cursor?: string | null;
}
