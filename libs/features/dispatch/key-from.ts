import { isRecord } from '../../common/index.js';

/** A key of what a command worked on: from its result, which may be the id alone, or its own. */
export function keyFrom(name: string, result: unknown, command: object): unknown {
  const isId = name === 'id' && ['number', 'string', 'bigint'].includes(typeof result);
  const own = (command as Record<string, unknown>)[name];
  return isRecord(result) ? (result[name] ?? own) : (own ?? (isId ? result : undefined));
}
