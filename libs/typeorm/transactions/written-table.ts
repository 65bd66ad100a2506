const WRITTEN_TABLE =
  /^\s*(?:\/\*.*?\*\/\s*)?(insert\b.*?\binto|update|delete\s+from)\s+(?:[^\s(]+?\.)?["`]?([^"`\s(]+)/is;

/** The name of the table that a statement writes to, if it is a plain write. */
export function writeOf(sql: string): { table?: string; isDelete: boolean } {
  const [, verb = '', table] = WRITTEN_TABLE.exec(sql) ?? [];
  return { table, isDelete: /^delete/i.test(verb) };
}
