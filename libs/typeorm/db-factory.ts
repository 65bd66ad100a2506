import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import type { DataSource } from 'typeorm';
import { type Class, describeClass, markEntity, SetupError } from '../common/index.js';
import { Mappings, type MemberResolver } from '../mapping/index.js';
import { ErrorMessages, type Provided, RequestScope } from '../mediator/index.js';
import type { DbLimits } from './db-options.js';
import { Db } from './db.js';
import { NotProjectable, Projector } from './query/projector.js';
import { entityModelsOf } from './schema/entity-models.js';
import { Store } from './store.js';
import { Commits } from './transactions/commits.js';
import { isEventHandler } from './transactions/needs-events.js';
import { Units } from './transactions/units.js';

/** Makes each data source's `Db`, and compiles the app's projections at start-up. */
@Injectable()
export class DbFactory implements OnModuleInit, OnApplicationShutdown {
  private readonly made = new Map<DataSource, { db: Db; store: Store; projector: Projector }>();
  private readonly resolvers = new Map<Class, Provided<MemberResolver>>();

  constructor(
    private readonly units: Units,
    private readonly commits: Commits,
    private readonly mappings: Mappings,
    private readonly messages: ErrorMessages,
    private readonly scope: RequestScope,
  ) {
    mappings.compilers.push(() => this.compile());
  }

  create(dataSource: DataSource, limits: DbLimits): Db {
    const known = this.made.get(dataSource);
    if (known) return known.db;
    if (!dataSource.isInitialized) {
      throw new SetupError(
        'DbModule needs an initialized data source. Drop "manualInitialization".',
      );
    }
    const earlier = [...this.made.values()].map(({ store }) => store);
    const store = new Store(dataSource, this.units, this.commits, this.messages, limits, earlier);
    const models = entityModelsOf(store.schema);
    for (const { type } of models) markEntity(type);
    this.mappings.describeEntities(models);
    const projector = new Projector(store, this.mappings, (type) => this.resolver(type).resolve());
    const db = new Db(store, projector, this.units);
    this.made.set(dataSource, { db, store, projector });
    return db;
  }

  storeOf(db: Db): Store {
    return [...this.made.values()].find((made) => made.db === db)!.store;
  }

  onModuleInit(): void {
    const [unheard] = this.units.reactor ? [] : this.scope.find(isEventHandler);
    if (unheard) {
      throw new SetupError(
        `${describeClass(unheard.type)} handles events, but would never be called. Import EventsModule.forRoot().`,
      );
    }
    this.compile();
  }

  async onApplicationShutdown(): Promise<void> {
    for (const { store } of this.made.values()) await store.finishCommands();
    for (const { store } of this.made.values()) store.detach();
  }

  private compile(): void {
    for (const { source, target, members, title } of this.mappings.check()) {
      for (const member of members) {
        if (member.kind === 'resolve') this.resolver(member.resolver, title);
      }
      for (const { store, projector } of this.made.values()) {
        const table = store.schema.find(source.type);
        try {
          if (table) projector.projectionOf(table, target);
        } catch (error) {
          // Such a map may be meant for the mapper alone.
          if (!(error instanceof NotProjectable)) throw error;
        }
      }
    }
  }

  private resolver(type: Class, user = 'A map'): Provided<MemberResolver> {
    const found =
      this.resolvers.get(type) ?? this.scope.find<MemberResolver>((some) => some === type)[0];
    if (!found) {
      throw new SetupError(
        `${user} uses ${describeClass(type)}, which is no provider. ` +
          "Mark it @Injectable() and export it from a slice, or add it to a module's providers.",
      );
    }
    this.resolvers.set(type, found);
    return found;
  }
}
