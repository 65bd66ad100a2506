/** Sends a statement on one connection. */
export type Sql = <Row = unknown>(text: string, parameters?: unknown[]) => Promise<Row[]>;

/**
 * Copies each table inside the database, so that no value is converted, and gives what puts the
 * rows and the key counters back. Triggers do not fire for that.
 */
export type Snapshot = (sql: Sql) => Promise<(sql: Sql) => Promise<void>>;

export async function runAll(sql: Sql, statements: readonly string[]): Promise<void> {
  for (const statement of statements) await sql(statement);
}

export async function atomically(sql: Sql, statements: readonly string[]): Promise<void> {
  try {
    await runAll(sql, ['BEGIN', ...statements, 'COMMIT']);
  } catch (error) {
    await sql('ROLLBACK').catch(() => undefined);
    throw error;
  }
}
