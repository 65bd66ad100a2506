import type { Snapshot } from './snapshot.js';

/** The app's relations of a kind: not the system's, and not an extension's. */
const relations = (kind: string): string => `
  SELECT c.oid, format('%I.%I', n.nspname, c.relname) AS name
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relkind = '${kind}' AND n.nspname !~ '^(pg_|information_schema$)'
  AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = c.oid AND deptype = 'e')`;

export const postgresSnapshot: Snapshot = async (sql) => {
  const tables = await sql<{ name: string; columns: string }>(`
    SELECT name, string_agg(quote_ident(attname), ',') AS columns
    FROM (${relations('r')}) t JOIN pg_attribute ON attrelid = t.oid
    WHERE attnum > 0 AND NOT attisdropped AND attgenerated = '' GROUP BY name`);
  const triggers = await sql<{ name: string; trigger: string }>(`
    SELECT name, quote_ident(tgname) AS trigger
    FROM (${relations('r')}) t JOIN pg_trigger ON tgrelid = t.oid
    WHERE NOT tgisinternal AND tgenabled = 'O'`);
  const counters: string[] = [];
  for (const { oid, name } of await sql<{ oid: number; name: string }>(relations('S'))) {
    const [state] = await sql<{ last_value: string; is_called: boolean }>(`SELECT * FROM ${name}`);
    counters.push(`SELECT setval(${oid}, ${state.last_value}, ${state.is_called})`);
  }
  const copies = tables.map(
    ({ name, columns }, index) =>
      `CREATE UNLOGGED TABLE fixture_seed.t${index} AS SELECT ${columns} FROM ONLY ${name}`,
  );
  await sql(['CREATE SCHEMA fixture_seed', ...copies].join(';'));

  const script = [
    'SET LOCAL synchronous_commit = off',
    'SET CONSTRAINTS ALL IMMEDIATE',
    ...triggers.map(({ name, trigger }) => `ALTER TABLE ${name} DISABLE TRIGGER ${trigger}`),
    asOne(tables.map(({ name }) => `DELETE FROM ONLY ${name}`)),
    asOne(
      tables.map(
        ({ name, columns }, index) =>
          `INSERT INTO ${name} (${columns}) OVERRIDING SYSTEM VALUE TABLE fixture_seed.t${index}`,
      ),
    ),
    ...triggers.map(({ name, trigger }) => `ALTER TABLE ${name} ENABLE TRIGGER ${trigger}`),
    ...counters,
  ].join(';');
  // Statements that are sent together are one transaction.
  return async (sql) => void (await sql(script));
};

/** Foreign keys are checked at a statement's end, so this needs no order and no superuser. */
function asOne(statements: readonly string[]): string {
  const parts = statements.map((statement, index) => `s${index} AS (${statement})`);
  return parts.length > 0 ? `WITH ${parts.join()} SELECT 1` : 'SELECT 1';
}
