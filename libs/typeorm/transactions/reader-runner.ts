import type { QueryRunner } from 'typeorm';
import { SetupError } from '../../common/index.js';
import type { RunQuery } from './guest-runner.js';

const COMMENTS_AND_TEXTS = /\/\*.*?\*\/|--[^\n]*|'[^']*'|"[^"]*"|`[^`]*`/gs;

const WRITE =
  /^\s*(insert|update|delete|replace|merge|truncate|create|alter|drop)\b|^\s*with\b.*[()]\s*(insert|update|delete|merge)\s/is;

/** Makes a runner refuse writes while `applies()`. */
export function asReader(runner: QueryRunner, applies: () => boolean): QueryRunner {
  const query = runner.query.bind(runner) as RunQuery;
  const guarded: RunQuery = async (sql, ...rest) => {
    const mayWrite = applies() && !sql.startsWith('SELECT ');
    if (mayWrite && WRITE.test(sql.replace(COMMENTS_AND_TEXTS, ' '))) throw writeInQuery();
    return query(sql, ...rest);
  };
  return Object.assign(runner, { query: guarded });
}

export function writeInQuery(what = 'write to the database'): SetupError {
  return new SetupError(
    `A query must not ${what}. Move that into a command, or wrap it in db.transaction().`,
  );
}
