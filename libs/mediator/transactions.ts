import type { Class } from '../common/index.js';

/**
 * What the HTTP side needs from a data layer, which provides it under this token.
 * An app with no database has none.
 */
export abstract class Transactions {
  /**
   * Runs `read`, then `write`, in the one transaction that `command` would get; the command,
   * sent inside `write`, joins it. What `read` selects stays locked until the end, so that no
   * other change can fall between the two.
   */
  abstract readThenWrite<R, T>(
    command: Class,
    read: () => Promise<R>,
    write: (current: R) => Promise<T>,
  ): Promise<T>;
}
