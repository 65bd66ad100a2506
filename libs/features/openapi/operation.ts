import type { Class } from '../../common/index.js';
import type { Naming } from '../binding/naming.js';
import type { ResultOption } from './results.js';

/** What a route method does, beyond what its Nest decorators tell. */
export interface Operation {
  /** Unique in the app. */
  readonly id: string;
  readonly tag: string;
  /** Goes before the name of a class that has a namesake. By default, the tag. */
  readonly place?: string;
  /** Bound from the path, and from the query string on GET and DELETE or else the body. */
  readonly message?: Class;
  /** The list in the message that is the whole body. */
  readonly bodyField?: string;
  /** Left out if it is not known. */
  readonly result?: ResultOption;
  /** The body is a merge patch. */
  readonly merges?: boolean;
  /** It answers 201, with `Location`. */
  readonly creates?: boolean;
  /** It answers a new instance of its message, and binds only the path. */
  readonly showsDefaults?: boolean;
  readonly naming?: Naming;
  /** For a method that shares its decorators with others. */
  readonly share?: {
    /** Added to the `operationId` of `@ApiOperation`. */
    readonly idSuffix: string;
    /** Whether an `@ApiResponse` with this status of success is meant for it. */
    takes(status: number): boolean;
  };
}

/** An operation, with where it is served. */
export interface ServedOperation extends Operation {
  readonly place: string;
  readonly verb: string;
  readonly pathParameters: readonly string[];
  /** From `@HttpCode`. */
  readonly status?: number;
  /** The media types of `@ApiConsumes` and `@ApiProduces`. */
  readonly consumes?: readonly string[];
  readonly produces?: readonly string[];
}
