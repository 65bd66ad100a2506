import { MAX_TIMER, SetupError } from '../common/index.js';

/** What `DbModule.forRoot()` takes. */
export interface DbOptions {
  /**
   * The name that `TypeOrmModule.forRoot()` was given.
   * @default 'default'
   */
  dataSource?: string;
  /**
   * The largest page that `toPage` and its kin read. A larger one is a 400 at `pageSize`.
   * @default 1000
   */
  maxPageSize?: number;
  /**
   * Milliseconds that closing waits for commands that still run. Then they are rolled back.
   * @default 10_000
   */
  shutdownTimeout?: number;
}

export type DbLimits = Required<Omit<DbOptions, 'dataSource'>>;

export function dbLimitsOf({ maxPageSize = 1000, shutdownTimeout = 10_000 }: DbOptions): DbLimits {
  const limits = { maxPageSize, shutdownTimeout };
  for (const [name, value] of Object.entries(limits)) {
    if (Number.isInteger(value) && value > 0 && value <= MAX_TIMER) continue;
    throw new SetupError(
      `The option ${name} of DbModule is ${String(value)}. Give a whole number from 1 to ${MAX_TIMER}.`,
    );
  }
  return limits;
}
