interface Logged {
  logger: { logQuery(sql: string, ...rest: never[]): unknown };
}

const BOOKKEEPING =
  /^\s*(BEGIN|START TRANSACTION|COMMIT|ROLLBACK|SAVEPOINT|RELEASE|SET TRANSACTION)\b/i;

/**
 * Hears each statement of a data source, whoever sends it, less those that begin and end
 * transactions. Returns the way to stop.
 */
export function onStatement(
  source: Logged,
  listener: (sql: string) => void,
  isWanted = (): boolean => true,
): () => void {
  const { logger } = source;
  const logQuery: typeof logger.logQuery = (sql, ...rest) => {
    if (isWanted() && !BOOKKEEPING.test(sql)) listener(sql);
    return logger.logQuery(sql, ...rest);
  };
  // The logger itself stays as it is, since other data sources may share it.
  source.logger = new Proxy(logger, {
    get(target, name): unknown {
      if (name === 'logQuery') return logQuery;
      const member: unknown = Reflect.get(target, name);
      return typeof member === 'function' ? member.bind(target) : member;
    },
  });
  return () => void (source.logger = logger);
}
