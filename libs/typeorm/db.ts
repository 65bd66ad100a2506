import type { FindOptionsRelations, ObjectLiteral, SelectQueryBuilder } from 'typeorm';
import { type Class, SetupError } from '../common/index.js';
import type { Path } from '../mapping/index.js';
import { promiseOf } from '../mediator/index.js';
import { builderSource } from './query/builder-source.js';
import { DbQuery } from './query/db-query.js';
import type { Projector } from './query/projector.js';
import { Selection } from './query/selection.js';
import type { Store } from './store.js';
import { Loader } from './tracking/loader.js';
import type { Tracker } from './tracking/tracker.js';
import { writeInQuery } from './transactions/reader-runner.js';
import type { Scope } from './transactions/scope.js';
import type { IsolationLevel } from './transactions/unit.js';
import type { Units } from './transactions/units.js';

/** What `db.load()` loads and checks besides the row. */
export interface LoadOptions<Entity, P extends string = string> {
  /** Paths such as `groups.approvers`, or TypeORM's object form. */
  relations?:
    (readonly P[] & NoInfer<readonly Path<Entity, P>[]>) | NoInfer<FindOptionsRelations<Entity>>;
  /** The version that the client saw. If the row has another, the answer is a 409. */
  version?: number;
  /** Makes other commands that lock or write the row wait until this one ends. */
  lock?: boolean;
}

/** Reads results straight from SQL, and tracks the entities that a command changes. */
export class Db {
  /** @internal */
  constructor(
    private readonly store: Store,
    private readonly projector: Projector,
    private readonly units: Units,
  ) {}

  /**
   * Starts a query over an entity, or over the rows that a TypeORM query builder picks.
   * @example
   * db.from(User).where({ active: true }).orderBy('lastName').projectTo(UserRow).toPage(query);
   */
  from<Entity extends ObjectLiteral>(
    source: Class<Entity> | SelectQueryBuilder<Entity>,
  ): DbQuery<Entity> {
    const { store } = this;
    const builder = typeof source === 'object' ? builderSource(source, store.schema) : undefined;
    const table = builder?.table ?? store.schema.tableOf(source);
    return new DbQuery(Selection.of(store, table, builder), this.projector);
  }

  /**
   * Loads an entity whose changes are saved when the command ends. An absent row is a 404.
   * @example
   * const list = await db.load(ApprovalList, id, { relations: ['groups'], version });
   */
  load<Entity extends object, P extends string = never>(
    type: Class<Entity>,
    id: string | number | bigint | Date | Uint8Array | Partial<NoInfer<Entity>>,
    options: LoadOptions<Entity, P> = {},
  ): Promise<Entity> {
    const { store } = this;
    return promiseOf(() =>
      new Loader(store, this.tracker('load')).load(store.schema.tableOf(type), id, options),
    ) as Promise<Entity>;
  }

  /** Inserts the entity, with its new children, when the command ends. Returns it. */
  add<Entity extends object>(entity: Entity): Entity {
    this.tracker('add').add(entity);
    return entity;
  }

  /** Deletes the entity when the command ends; softly, if it has a `@DeleteDateColumn()`. */
  remove(entity: object): void {
    this.tracker('remove').remove(entity);
  }

  /** Saves now, inside the transaction: for a generated key, or so that a query sees a change. */
  async flush(): Promise<void> {
    await this.units.flush(this.scope('flush'));
  }

  /**
   * Gives a block of work what a command has: a transaction, and tracking that is saved at its
   * end. Inside a command, it joins that one.
   * @example
   * for (const batch of batches) await db.transaction(() => batch.forEach((row) => db.add(row)));
   */
  transaction<T>(work: () => T, options: { isolation?: IsolationLevel } = {}): Promise<Awaited<T>> {
    return this.units.run(work, undefined, options.isolation);
  }

  private tracker(method: string): Tracker {
    return this.scope(method).unit!.trackerOf(this.store);
  }

  private scope(method: string): Scope {
    const scope = this.units.scopes.current;
    if (scope?.isReadOnly) throw writeInQuery(`call db.${method}(), which is for writing`);
    if (scope) return scope;
    throw new SetupError(
      `db.${method}() was called outside a command, or after its end, so nothing would be saved. ` +
        'Call it in a command that the Mediator sends, or inside db.transaction().',
    );
  }
}
