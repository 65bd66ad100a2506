import { atomically, type Snapshot } from './snapshot.js';

const quote = (name: string): string => `"${name.replaceAll('"', '""')}"`;

export const sqliteSnapshot: Snapshot = async (sql) => {
  // A full-text index is emptied while the table that it reads is still full. The counters go last.
  const tables = await sql<{ name: string; type: string }>(
    `SELECT name, type FROM pragma_table_list WHERE schema = 'main' AND type IN ('table', 'virtual')
     AND (name NOT LIKE 'sqlite!_%' ESCAPE '!' OR name = 'sqlite_sequence')
     ORDER BY type DESC, name = 'sqlite_sequence'`,
  );
  const refill: string[] = [];
  for (const [index, { name, type }] of tables.entries()) {
    const found = await sql<{ name: string }>('SELECT name FROM pragma_table_info(?)', [name]);
    const columns = [...(type === 'virtual' ? ['rowid'] : []), ...found.map((c) => quote(c.name))];
    const [table, copy] = [`main.${quote(name)}`, `temp.fixture_seed_${index}`];
    await sql(`CREATE TABLE ${copy} AS SELECT ${columns.join()} FROM ${table}`);
    refill.push(
      `DELETE FROM ${table}`,
      `INSERT INTO ${table} (${columns.join()}) SELECT * FROM ${copy}`,
    );
  }
  const triggers = await sql<{ name: string; sql: string }>(
    "SELECT name, sql FROM sqlite_master WHERE type = 'trigger'",
  );
  const statements = [
    ...triggers.map(({ name }) => `DROP TRIGGER ${quote(name)}`),
    ...refill,
    ...triggers.map((trigger) => trigger.sql),
  ];
  const [keys] = await sql<{ foreign_keys: number }>('PRAGMA foreign_keys');
  return async (sql) => {
    await sql('PRAGMA foreign_keys = 0');
    await atomically(sql, statements).finally(() =>
      sql(`PRAGMA foreign_keys = ${keys.foreign_keys}`),
    );
  };
};
