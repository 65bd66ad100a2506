import { promiseOf } from '../../mediator/index.js';
import { orderTerms } from './expressions.js';
import { Keyset } from './keyset.js';
import { pageNumbersOf } from './page-numbers.js';
import type { CursorPage, CursorRequest, Page, PageRequest, UncountedPage } from './page.js';
import type { Selection } from './selection.js';

const MAX_ROWS = Number.MAX_SAFE_INTEGER;

export async function countedPage(
  selection: Selection,
  request: PageRequest,
): Promise<Page<object>> {
  const { page, pageSize, offset } = rangeOf(selection, request);
  const total = await selection.count();
  const rows = offset < total ? await selection.range(Math.min(pageSize, MAX_ROWS), offset) : [];
  const items = await selection.build(rows);
  return { items, page, pageSize, total, pageCount: Math.ceil(total / pageSize) };
}

export async function uncountedPage(
  selection: Selection,
  request: PageRequest,
): Promise<UncountedPage<object>> {
  const { page, pageSize, offset } = rangeOf(selection, request);
  // One row more tells whether the list goes on.
  const limit = Math.min(pageSize + 1, MAX_ROWS);
  const rows = await selection.range(limit, Math.min(offset, MAX_ROWS));
  const items = await selection.build(rows.slice(0, pageSize));
  return { items, page, pageSize, hasNext: rows.length > pageSize };
}

export async function cursorPage(
  selection: Selection,
  { cursor, pageSize: size }: CursorRequest,
): Promise<CursorPage<object>> {
  const { pageSize } = rangeOf(selection, { pageSize: size });
  const keyset = new Keyset(selection, cursor);
  const parameters = [...keyset.parameters, Math.min(pageSize + 1, MAX_ROWS)];
  const found = await promiseOf(() =>
    selection.rows(keyset.shape, parameters, (root) => {
      root.select.conditions.push(...keyset.conditions(root));
      return {
        added: keyset.selected(root),
        order: orderTerms(root, keyset.orderings),
        range: ` LIMIT ${root.select.statement.placeholder()}`,
      };
    }),
  ).catch((error: unknown) => Promise.reject(keyset.explain(error)));
  const rows = found.slice(0, pageSize);
  const { isBackward } = keyset;
  const onward = found.length > pageSize ? keyset.cursorAt(rows.at(-1), isBackward) : null;
  const back = keyset.isAtEnd ? null : keyset.cursorAt(rows[0], !isBackward);
  return {
    items: await selection.build(isBackward ? rows.reverse() : rows),
    pageSize,
    nextCursor: isBackward ? back : onward,
    previousCursor: isBackward ? onward : back,
  };
}

function rangeOf(
  selection: Selection,
  request: PageRequest,
): { page: number; pageSize: number; offset: number } {
  const range = pageNumbersOf(request, selection.store.messages);
  const { maxPageSize } = selection.store.limits;
  if (range.pageSize > maxPageSize && !selection.state.projection!.hasOwnLimit)
    throw selection.invalid('pageSize', 'max', maxPageSize);
  return range;
}
