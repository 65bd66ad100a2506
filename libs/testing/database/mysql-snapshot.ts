import { atomically, runAll, type Snapshot, type Sql } from './snapshot.js';

const quote = (name: string): string => `\`${name.replaceAll('`', '``')}\``;

export const mysqlSnapshot: Snapshot = async (sql) => {
  const tables = await sql<{ name: string }>(`
    SELECT table_name AS name FROM information_schema.tables
    WHERE table_schema = DATABASE() AND table_type IN ('BASE TABLE', 'SYSTEM VERSIONED')`);
  const columns = await sql<{ owner: string; name: string }>(`
    SELECT table_name AS owner, column_name AS name FROM information_schema.columns
    WHERE table_schema = DATABASE() AND COALESCE(generation_expression, '') = ''`);
  const counters = new Map<string, string>();
  const refill: string[] = [];
  for (const [index, { name }] of tables.entries()) {
    const [table, copy] = [quote(name), `fixture_seed_${index}`];
    const list = columns
      .filter(({ owner }) => owner === name)
      .map((column) => quote(column.name))
      .join();
    counters.set(table, await counterOf(sql, table));
    refill.push(`DELETE FROM ${table}`);
    if ((await sql(`SELECT 1 FROM ${table} LIMIT 1`)).length === 0) continue;
    await sql(`CREATE TABLE ${copy} AS SELECT ${list} FROM ${table}`);
    refill.push(`INSERT INTO ${table} (${list}) SELECT ${list} FROM ${copy}`);
  }
  const triggers = await triggersOf(sql);

  return async (sql) => {
    const drops = [...triggers.keys()].map((name) => `DROP TRIGGER ${name}`);
    await runAll(sql, [...drops, 'SET foreign_key_checks = 0']);
    await atomically(sql, refill).finally(() =>
      runAll(sql, ['SET foreign_key_checks = 1', ...triggers.values()]),
    );
    for (const [table, counter] of counters) {
      // Altering a table is slow, so only where rows were added.
      if ((await counterOf(sql, table)) === counter) continue;
      await sql(`ALTER TABLE ${table} AUTO_INCREMENT = ${counter}`);
    }
  };
};

/** Not from `information_schema`, where MySQL caches it. */
async function counterOf(sql: Sql, table: string): Promise<string> {
  const [row] = await sql<Record<string, string>>(`SHOW CREATE TABLE ${table}`);
  return /^\).* AUTO_INCREMENT=(\d+)/m.exec(row['Create Table'])?.[1] ?? '1';
}

/** The statement that makes each one, by its quoted name. */
async function triggersOf(sql: Sql): Promise<Map<string, string>> {
  const triggers = new Map<string, string>();
  for (const { Trigger } of await sql<{ Trigger: string }>('SHOW TRIGGERS')) {
    const [row] = await sql<Record<string, string>>(`SHOW CREATE TRIGGER ${quote(Trigger)}`);
    triggers.set(quote(Trigger), row['SQL Original Statement']);
  }
  return triggers;
}
