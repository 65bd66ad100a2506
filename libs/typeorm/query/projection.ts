import type { Class } from '../../common/index.js';
import type { MemberResolver } from '../../mapping/index.js';
import type { Values } from '../dialects/dialect.js';
import type { Expression } from './expressions.js';
import type { Node } from './select.js';

export type Result = Record<string, unknown>;

/** Fills one member of many results at once, after their own rows are read. */
export interface Deferred {
  /** Resolvers run last, so that they see whole results. */
  readonly isResolver: boolean;
  fill(results: Result[], rows: Values[], pending: Pending): Promise<void>;
}

export type Resolvers = (type: Class<MemberResolver>) => Promise<MemberResolver>;

/** The members of one query's results that are still to be filled. */
export class Pending {
  private readonly waiting = new Map<Deferred, { results: Result[]; rows: Values[] }>();

  get isEmpty(): boolean {
    return this.waiting.size === 0;
  }

  add(deferred: Deferred, result: Result, row: Values): void {
    let batch = this.waiting.get(deferred);
    if (!batch) this.waiting.set(deferred, (batch = { results: [], rows: [] }));
    batch.results.push(result);
    batch.rows.push(row);
  }

  async finish(): Promise<void> {
    // A map's iterator also visits what filling a collection adds.
    for (const [deferred, { results, rows }] of this.waiting) {
      if (!deferred.isResolver) await deferred.fill(results, rows, this);
    }
    for (const [deferred, { results, rows }] of this.waiting) {
      if (deferred.isResolver) await deferred.fill(results, rows, this);
    }
  }
}

export type Build<T = unknown> = (row: Values, pending: Pending) => T;

/** The values that one statement selects. */
export class Selected {
  private readonly expressions: Expression[] = [];

  /** Returns the value's position in a row. */
  add(expression: Expression): number {
    return this.expressions.push(expression) - 1;
  }

  sql(node: Node): string[] {
    return this.expressions.map(
      ({ sql, kind, column }) =>
        column?.selected(sql(node)) ?? node.dialect.select(sql(node), kind),
    );
  }
}

/** What to select for a result class, and how to build it from a row. */
export interface Projection {
  readonly id: number;
  readonly target: Class;
  readonly selected: Selected;
  /** The result's single values by path, to search and sort by. */
  readonly members: ReadonlyMap<string, Expression>;
  readonly build: Build<object>;
  /** Its reader bounds the size of a page, in place of `maxPageSize`. */
  readonly hasOwnLimit?: boolean;
}
