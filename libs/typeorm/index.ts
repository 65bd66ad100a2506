// What other libs may use. Users get `public.ts`.
export * from './public.js';
export { DbFactory } from './db-factory.js';
export type { Column } from './schema/column.js';
export type { Table } from './schema/table.js';
export type { Store } from './store.js';
export { RowChange } from './tracking/row-change.js';
export { Commits } from './transactions/commits.js';
export { markEventHandler } from './transactions/needs-events.js';
export type { Unit } from './transactions/unit.js';
export { Units } from './transactions/units.js';
export { ColumnQuery, type NamedColumn } from './query/column-query.js';
export { Selection } from './query/selection.js';
export { pathOf } from './schema/entity-models.js';
export type { Link } from './schema/link.js';
export { pageNumbersOf } from './query/page-numbers.js';
export { missingDb } from './db.module.js';
export { writeInQuery } from './transactions/reader-runner.js';
