import type { DataSource } from 'typeorm';
import { SetupError } from '../../common/index.js';
import type { Dialect } from './dialect.js';
import { mysql } from './mysql.js';
import { postgres } from './postgres.js';
import { sqlite } from './sqlite.js';

const DIALECTS: Record<string, Dialect | undefined> = {
  'better-sqlite3': sqlite,
  postgres,
  mariadb: mysql,
  mysql,
};

export function dialectOf({ options }: DataSource): Dialect {
  const dialect = DIALECTS[options.type];
  if (dialect) return dialect;
  throw new SetupError(
    `DbModule cannot serve a data source of type "${options.type}". ` +
      `Use one of: ${Object.keys(DIALECTS).join(', ')}.`,
  );
}
