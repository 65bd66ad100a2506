import type { Failure } from '../failures/failure.js';
import { type Dialect, type FailedStatement, quoted } from './dialect.js';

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
  const { table, isDelete, repeat, ask } = statement;
  const kind = isDelete ? 'inUse' : 'missingReference';
  if (!repeat || !table) return { kind, table };
  await ask('SAVEPOINT diagnosis');
  try {
    await ask('PRAGMA defer_foreign_keys = ON');
    await repeat();
    const rows = await ask(
      isDelete
        ? 'SELECT DISTINCT t.name FROM sqlite_schema t, pragma_foreign_key_list(t.name) k ' +
            'WHERE t.type = \'table\' AND k."table" = ? COLLATE NOCASE ' +
            'AND k.id IN (SELECT fkid FROM pragma_foreign_key_check(t.name))'
        : 'SELECT "from" AS name FROM pragma_foreign_key_list(?) ' +
            'WHERE id IN (SELECT fkid FROM pragma_foreign_key_check(?))',
      isDelete ? [table] : [table, table],
    );
    const names = rows.map(({ name }) => String(name));
    return isDelete ? { kind, table, usedBy: names } : { kind, table, columns: names };
  } finally {
    await ask('ROLLBACK TO diagnosis');
    await ask('RELEASE diagnosis');
    await ask('PRAGMA defer_foreign_keys = OFF');
  }
}
