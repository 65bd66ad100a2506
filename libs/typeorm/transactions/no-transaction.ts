import type { Class } from '../../common/index.js';

const KEY = Symbol('NoTransaction');

/**
 * Runs a command with no transaction, so that a long job can commit in steps with
 * `db.transaction()`. Sent inside another command, it still joins that one.
 * @example
 * \@NoTransaction()
 * export class ImportTracksCommand extends Command<void> {}
 */
export function NoTransaction(): ClassDecorator {
  return (target) => Reflect.defineMetadata(KEY, true, target);
}

export function hasNoTransaction(type: Class): boolean {
  return Reflect.hasMetadata(KEY, type);
}
