import { Injectable } from '@nestjs/common';
import type { DataSource, EntityMetadata } from 'typeorm';
import { runAll } from './run-all.js';

export type CommitListener = (entities: ReadonlySet<EntityMetadata>) => void;

/** Tells which entities' tables each commit wrote to. `DbModule` provides it to the whole app. */
@Injectable()
export class Commits {
  private readonly listeners = new Set<CommitListener>();

  /** While this is false, no statement is looked at. */
  get isWatched(): boolean {
    return this.listeners.size > 0;
  }

  /**
   * Calls `listener` right after each commit of this process that wrote to an entity's table, on
   * any data source. Returns the way to stop. The call is synchronous and may be in the writer's
   * async context, so only note the change or set a timer there.
   *
   * It goes by the SQL, so it sees `Db`, repositories, query builders and raw INSERT, UPDATE and
   * DELETE, inside a command or not, even if no row matched. A junction table counts for both its
   * sides. It does not see what the database does by itself: cascades and triggers.
   */
  listen(listener: CommitListener): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  /** @internal */
  report({ entityMetadatas }: DataSource, tables: ReadonlySet<string>): void {
    const entities = new Set(
      entityMetadatas
        .filter(({ tableName }) => tables.has(tableName))
        .flatMap((metadata) =>
          metadata.isJunction || metadata.isClosureJunction
            ? metadata.foreignKeys.map((key) => key.referencedEntityMetadata)
            : metadata,
        ),
    );
    if (entities.size > 0) runAll([...this.listeners].map((listener) => () => listener(entities)));
  }
}
