import { Statement } from '../query/select.js';
import type { Column } from '../schema/column.js';
import type { Changes, Entry } from '../tracking/entry.js';
import type { Session } from '../transactions/session.js';
import { failureOf } from './failure.js';

// After a failed write, these ask the database what its error left out.

/** The foreign-key columns, among those written, that point at no row. */
export async function missingColumns(
  entry: Entry,
  written: Changes,
  session: Session,
): Promise<string[]> {
  const missing: string[] = [];
  for (const { kind, own, far, target } of entry.table.links) {
    if (kind !== 'parent' || !own.some((column) => written.get(column) != null)) continue;
    const key = own.map((column) =>
      column.toParameter(written.get(column) ?? entry.values[column.index]),
    );
    if (!(await exists(session, target.sql, namesOf(far), key)))
      missing.push(...own.map(({ name }) => name));
  }
  return missing;
}

/**
 * Whether an update failed for the rows that refer to its own. Sent again as a repository's, it
 * fails again, and gets the dialect's slower and fuller diagnosis.
 */
export function changesUsedKey(
  sql: string,
  parameters: unknown[],
  session: Session,
): Promise<boolean> {
  return session.query(sql, parameters).then(
    () => false,
    (error: unknown) => failureOf(error)?.kind === 'keyInUse',
  );
}

/** The tables with rows that keep this one from being deleted. */
export async function usersOf(entry: Entry, session: Session): Promise<string[]> {
  const users: string[] = [];
  const keyOf = (columns: readonly Column[]): unknown[] =>
    columns.map((column) =>
      column.toParameter(entry.values[entry.table.columnNamed(column.name)!.index]),
    );
  const { dialect, schema } = session.store;
  // A migration may have made other keys than the entities describe.
  const { rows } = await session.run(dialect.restrictingColumns, [entry.table.metadata.tableName]);
  const restricting = rows.map(([owner, name]) =>
    `${String(owner)}.${entry.table.driver.escape(String(name))}`.toLowerCase(),
  );
  for (const link of schema.tables.flatMap(({ links }) => links)) {
    const { relation, junction, table } = link;
    if (!relation.isOwning || link.target.sql !== entry.table.sql) continue;
    const owner = junction?.name ?? table.metadata.tableName;
    const names = junction?.far ?? namesOf(link.own);
    if (!names.every((name) => restricting.includes(`${owner}.${name}`.toLowerCase()))) continue;
    if (await exists(session, (junction ?? table).sql, names, keyOf(link.far)))
      users.push(table.metadata.tableName);
  }
  return users;
}

function namesOf(columns: readonly Column[]): string[] {
  return columns.map(({ sql }) => sql);
}

async function exists(
  session: Session,
  table: string,
  names: readonly string[],
  key: unknown[],
): Promise<boolean> {
  const statement = new Statement(session.store.dialect);
  const matches = names.map((name) => `${name} = ${statement.placeholder()}`).join(' AND ');
  const { rows } = await session.run(`SELECT 1 FROM ${table} WHERE ${matches} LIMIT 1`, key);
  return rows.length > 0;
}
