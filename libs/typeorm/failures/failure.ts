import type { Link } from '../schema/link.js';
import type { Schema } from '../schema/schema.js';

/** Why the database refused a write. Names are the database's own. */
export interface Failure {
  readonly kind:
    | 'duplicate'
    | 'missingReference'
    | 'inUse'
    // An update would change a value that other rows refer to.
    | 'keyInUse'
    | 'unfit'
    | 'required'
    | 'refused'
    | 'stale'
    | 'busy';
  readonly table?: string;
  readonly columns?: readonly string[];
  /** The tables whose rows refer to the one that was to be deleted. */
  readonly usedBy?: readonly string[];
  readonly schema?: Schema;
  /** Known if the unit of work made the write. */
  readonly entity?: object;
  readonly link?: Link;
}

// Kept beside the error, so that a handler can still catch TypeORM's own.
const failures = new WeakMap<object, Failure>();

export function recordFailure<E extends object>(error: E, failure: Failure): E {
  failures.set(error, failure);
  return error;
}

export function failureOf(error: unknown): Failure | undefined {
  return failures.get(error as object);
}
