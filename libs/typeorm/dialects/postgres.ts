import { bitsOf, type Dialect, quoted, regularExpression } from './dialect.js';

const BUSY = ['40001', '40P01', '55P03'];
const UNFIT = ['22001', '22003', '22007', '22008', '22021', '22P02', '22P05', '54000'];

export const postgres: Dialect = {
  hasOneConnection: false,
  canReturn: true,
  abortsOnError: true,
  defaultRow: 'DEFAULT VALUES',
  restrictingColumns:
    'SELECT t.relname AS owner, a.attname AS name FROM pg_constraint k ' +
    'JOIN pg_class t ON t.oid = k.conrelid JOIN pg_class used ON used.oid = k.confrelid ' +
    'JOIN pg_attribute a ON a.attrelid = k.conrelid AND a.attnum = ANY(k.conkey) ' +
    "WHERE used.relname = $1 AND k.confdeltype IN ('a', 'r')",
  spatial: {
    read: (sql, { precision }) => `ST_AsGeoJSON(${sql}${precision ? `, ${precision}` : ''})::json`,
    write(sql, { srid, type }) {
      const shape = `ST_GeomFromGeoJSON(${sql})`;
      return `${srid == null ? shape : `ST_SetSRID(${shape}, ${srid})`}::${String(type)}`;
    },
  },
  placeholder: (index) => `$${index + 1}`,
  literal: (text) => `E${quoted(text.replaceAll('\\', '\\\\'))}`,
  bitsOf,
  bigint: String,
  select: (sql, kind) => (kind === 'day' ? `to_char(${sql}, 'YYYY-MM-DD')` : sql),
  exact: (sql) => `CAST(${sql} AS text)`,
  text: (sql, kind) => (kind === 'text' ? sql : `CAST(${postgres.select(sql, kind)} AS text)`),
  concat: (texts) => `(${texts.join(' || ')})`,
  anyNumber: (placeholder) => `CAST(${placeholder} AS numeric)`,
  isIn: (sql, placeholder) => `${sql} = ANY(${placeholder})`,
  list: (values) => values,
  // ILIKE folds only ASCII letters in a database with the C locale.
  matches: (sql, placeholder) => `${sql} ~ ${placeholder}`,
  pattern: regularExpression,
  order: (sql, descending, nullable) =>
    descending
      ? `${sql} DESC${nullable ? ' NULLS LAST' : ''}`
      : `${sql}${nullable ? ' NULLS FIRST' : ''}`,
  lock: (alias) => ` FOR NO KEY UPDATE OF ${alias}`,
  isBadValue: ({ code }) => UNFIT.includes(String(code)) || code === '22009',

  diagnose({ error, table, isDelete }) {
    const code = String(error.code);
    const named = typeof error.table === 'string' ? error.table : table;
    // The words depend on the server's language; `(a, b)=(1, 2)` does not.
    const key = /\((.+?)\)=\(/.exec(String(error.detail))?.[1] ?? '';
    const columns = Array.from(key.matchAll(/"([^"]+)"|[\p{L}\d_]+/gu), (m) => m[1] ?? m[0]);
    if (code === '23505') return { kind: 'duplicate', table: named, columns };
    const isReferredTo = isDelete || named !== table || namesTwice(error.message, table);
    if (code === '23001' || (code === '23503' && isReferredTo)) {
      if (table && !isDelete) return { kind: 'keyInUse', table };
      return { kind: 'inUse', table, usedBy: named ? [named] : [] };
    }
    if (code === '23503') return { kind: 'missingReference', table, columns };
    if (code === '23502') return { kind: 'required', table, columns: [String(error.column)] };
    if (code === '23514' || code === '23P01') return { kind: 'refused', table };
    if (UNFIT.includes(code) && table) return { kind: 'unfit', table };
    return BUSY.includes(code) ? { kind: 'busy' } : undefined;
  },
};

/** Of a key within one table, only the error about the row that is referred to quotes it twice. */
function namesTwice(message: unknown, table: string | undefined): boolean {
  const parts = String(message).split(/\s*["«»„“”]\s*/);
  return parts.filter((part) => part === table).length > 1;
}
