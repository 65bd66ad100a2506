import type { Failure } from '../failures/failure.js';
import { type Dialect, type FailedStatement, quoted } from './dialect.js';

const BROKEN_USERS =
  'SELECT DISTINCT t.name FROM sqlite_schema t, pragma_foreign_key_list(t.name) k ' +
  `WHERE t.type = 'table' AND k."table" = ? COLLATE NOCASE ` +
  'AND k.id IN (SELECT fkid FROM pragma_foreign_key_check(t.name))';
const BROKEN_COLUMNS =
  'SELECT "from" AS name FROM pragma_foreign_key_list(?) ' +
  'WHERE id IN (SELECT fkid FROM pragma_foreign_key_check(?))';

export const sqlite: Dialect = {
  hasOneConnection: true,
  canReturn: true,
  abortsOnError: false,
  defaultRow: 'DEFAULT VALUES',
  restrictingColumns:
    'SELECT t.name AS owner, k."from" AS name FROM sqlite_schema t, pragma_foreign_key_list(t.name) k ' +
    `WHERE t.type = 'table' AND k."table" = ? COLLATE NOCASE AND k.on_delete IN ('NO ACTION', 'RESTRICT')`,
  placeholder: () => '?',
  literal: quoted,
  bitsOf: () => 64,
  // The column's affinity turns the text into an exact integer.
  bigint: String,
  select(sql, kind) {
    if (kind === 'bigint') return `CAST(${sql} AS TEXT)`;
    return kind === 'day' ? `substr(${sql}, 1, 10)` : sql;
  },
  exact: (sql, kind) => (kind === 'bigint' ? sqlite.select(sql, kind) : sql),
  text: (sql, kind) => (kind === 'text' ? sql : `CAST(${sqlite.select(sql, kind)} AS TEXT)`),
  concat: (texts) => `(${texts.join(' || ')})`,
  anyNumber: (placeholder) => placeholder,
  // Times are text here. TypeORM writes milliseconds, and CURRENT_TIMESTAMP does not.
  spellings(parameter, kind) {
    if (kind === 'day') return [parameter, `${String(parameter)}~`];
    return kind === 'instant' ? [String(parameter).replace(/\.000$/, ''), parameter] : undefined;
  },
  isIn(sql, placeholder, kind) {
    const list = (value: string): string => `IN (SELECT ${value} FROM json_each(${placeholder}))`;
    if (kind === 'instant') return `julianday(${sql}) ${list('julianday(value)')}`;
    if (kind === 'day') return `substr(${sql}, 1, 10) ${list('value')}`;
    return `${sql} ${list(kind === 'binary' ? 'unhex(value)' : 'value')}`;
  },
  list: (values) =>
    JSON.stringify(
      values.map((value) =>
        value instanceof Uint8Array ? Buffer.from(value).toString('hex') : value,
      ),
    ),
  // LIKE and lower() fold only ASCII letters.
  matches: (sql, placeholder) => `${sql} GLOB ${placeholder}`,
  pattern: (characters) =>
    `*${characters.map((forms) => (forms[1] || '*?['.includes(forms[0]) ? `[${forms.join('')}]` : forms[0])).join('')}*`,
  order: (sql, descending) => (descending ? `${sql} DESC` : sql),
  lock: () => '',

  async diagnose(statement) {
    const { error, table } = statement;
    const code = String(error.code);
    const detail = String(error.message).replace(/^.*?failed: /, '');
    const columns = detail.split(', ').map((name) => name.slice(name.indexOf('.') + 1));
    if (/_(UNIQUE|PRIMARYKEY)$/.test(code)) return { kind: 'duplicate', table, columns };
    if (code.endsWith('_NOTNULL')) return { kind: 'required', table, columns };
    if (code.endsWith('_CHECK')) return { kind: 'refused', table };
    if (detail.includes('FOREIGN KEY constraint failed')) return brokenReference(statement);
    return /^SQLITE_(BUSY|LOCKED)/.test(code) ? { kind: 'busy' } : undefined;
  },
};

/** SQLite does not name the key. So the statement is run again unchecked, looked at, and undone. */
async function brokenReference(statement: FailedStatement): Promise<Failure> {
  const { sql, table, isDelete, repeat, ask } = statement;
  const kind = isDelete ? 'inUse' : 'missingReference';
  if (!repeat || !table) return { kind, table };
  const names = async (query: string, ...parameters: string[]): Promise<string[]> =>
    (await ask(query, parameters)).map(({ name }) => String(name));
  await ask('SAVEPOINT diagnosis');
  try {
    await ask('PRAGMA defer_foreign_keys = ON');
    await repeat();
    if (isDelete) return { kind, table, usedBy: await names(BROKEN_USERS, table) };
    const columns = await names(BROKEN_COLUMNS, table, table);
    // A key within one table shows as broken whichever of its two ends was changed.
    const isOwnFault = columns.some((column) => mayAssign(sql, column));
    const isUsed = !isOwnFault && (await names(BROKEN_USERS, table)).length > 0;
    return isUsed ? { kind: 'keyInUse', table } : { kind, table, columns };
  } finally {
    await ask('ROLLBACK TO diagnosis');
    await ask('RELEASE diagnosis');
    await ask('PRAGMA defer_foreign_keys = OFF');
  }
}

function mayAssign(sql: string, column: string): boolean {
  const assignments = /^\s*update\b.*?\sset\s(.*)/is.exec(sql)?.[1].toLowerCase();
  const assigned = assignments
    ?.replace(/\swhere\s[^()]*$/, '')
    .matchAll(/(?:"([^"]+)"|(\w+))\s*=/g);
  if (!assigned) return true;
  return [...assigned].some(([, name, bare]) => (name ?? bare) === column.toLowerCase());
}
