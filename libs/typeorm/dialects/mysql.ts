import { bitsOf, type Dialect, quoted, regularExpression } from './dialect.js';

const BUSY = [1020, 1205, 1213];
const UNFIT = [1264, 1265, 1292, 1366, 1406];
const INDEX_COLUMNS =
  'SELECT column_name AS name FROM information_schema.statistics ' +
  'WHERE table_schema = DATABASE() AND table_name = ? AND index_name IN (?) ORDER BY seq_in_index';

export const mysql: Dialect = {
  hasOneConnection: false,
  canReturn: false,
  abortsOnError: false,
  defaultRow: '() VALUES ()',
  lockingIsolation: 'READ COMMITTED',
  restrictingColumns:
    'SELECT c.table_name AS owner, c.column_name AS name FROM information_schema.referential_constraints k ' +
    'JOIN information_schema.key_column_usage c USING (constraint_schema, constraint_name) ' +
    'WHERE c.table_schema = DATABASE() AND k.constraint_schema = DATABASE() ' +
    "AND k.referenced_table_name = ? AND k.delete_rule IN ('NO ACTION', 'RESTRICT')",
  spatial: {
    read: (sql) => `ST_AsText(${sql})`,
    write: (sql, { srid }) => `ST_GeomFromText(${sql}${srid == null ? '' : `, ${srid}`})`,
  },
  placeholder: () => '?',
  // The driver takes a question mark for a parameter, and a backslash depends on the SQL mode.
  literal: (text) =>
    /[?\\]/.test(text) ? `_utf8mb4 x'${Buffer.from(text).toString('hex')}'` : quoted(text),
  bitsOf,
  // Text would be compared as a floating-point number.
  bigint: (value) => value,
  select: (sql, kind) => (kind === 'day' || kind === 'bigint' ? `CAST(${sql} AS CHAR)` : sql),
  // A FLOAT is sent rounded, and the driver would cut a time to milliseconds.
  exact: (sql, kind) => (kind === 'float' ? `(${sql} + 0E0)` : `CAST(${sql} AS CHAR)`),
  text: (sql, kind) => (kind === 'text' ? sql : `CONCAT(${sql})`),
  concat: (texts) => `CONCAT(${texts.join(', ')})`,
  anyNumber: (placeholder) => placeholder,
  isIn: (sql, placeholder) => `${sql} IN (${placeholder})`,
  list: (values) => values,
  // LIKE follows the column's collation, which may ignore accents or heed case.
  matches: (sql, placeholder) =>
    `CONVERT(${sql} USING utf8mb4) COLLATE utf8mb4_bin REGEXP ${placeholder}`,
  pattern: regularExpression,
  order: (sql, descending) => (descending ? `${sql} DESC` : sql),
  lock: () => ' FOR UPDATE',

  async diagnose(statement) {
    const { error, table, isDelete } = statement;
    const number = Number(error.errno);
    const found = (pattern: RegExp): string[] =>
      pattern.exec(String(error.sqlMessage))?.[1].replaceAll('`', '').split(', ') ?? [];
    if (number === 1062) {
      const [index = ''] = found(/'([^']+)'$/);
      const rows = await statement.ask(INDEX_COLUMNS, [
        table,
        [index, index.replace(/^.*?\./, '')],
      ]);
      return { kind: 'duplicate', table, columns: rows.map(({ name }) => String(name)) };
    }
    if (number === 1451 && table && !isDelete) return { kind: 'keyInUse', table };
    if (number === 1451) return { kind: 'inUse', table, usedBy: found(/`\.`([^`]+)`/) };
    if (number === 1452) {
      return { kind: 'missingReference', table, columns: found(/FOREIGN KEY \(([^)]+)\)/) };
    }
    if (number === 1048 || number === 1364) {
      return { kind: 'required', table, columns: found(/'([^']+)'/) };
    }
    if (number === 3819 || number === 4025) return { kind: 'refused', table };
    if (UNFIT.includes(number) && table) {
      return { kind: 'unfit', table, columns: found(/['`]([^'`]+)['`] at row \d+$/) };
    }
    return BUSY.includes(number) ? { kind: 'busy' } : undefined;
  },
};
