export { Db, type LoadOptions } from './db.js';
export type { DbOptions } from './db-options.js';
export { DbModule, getDbToken, InjectDb } from './db.module.js';
export type { Where } from './query/criteria.js';
export type { DbQuery, ProjectedQuery } from './query/db-query.js';
export type { CursorPage, CursorRequest, Page, PageRequest, UncountedPage } from './query/page.js';
export { NoTransaction } from './transactions/no-transaction.js';
export { DatabaseViews, DatabaseViewsModule } from './views/database-views.js';
export { CreateViewsTable } from './views/views-table.js';
