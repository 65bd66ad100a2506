import type { Outbox } from '../../events/index.js';
import type { Db, Store, Table } from '../../typeorm/index.js';
import type { AdminSettings, Listing } from '../settings.js';
import { Exposure } from './exposure.js';
import { inputsOf } from './inputs.js';
import { collectionsOf, referencesOf } from './relations.js';
import { Resource } from './resource.js';
import { defineShapes } from './shapes.js';

/** The listed entities of one app. Making it fails on a mistake in their options. */
export class Catalog {
  readonly resources: readonly Resource[];
  readonly exposure: Exposure;
  private readonly byTable: ReadonlyMap<Table, Resource>;

  constructor(
    readonly settings: AdminSettings,
    readonly db: Db,
    readonly store: Store,
    readonly outbox?: Outbox,
  ) {
    const listed = new Map(settings.listings.map((one) => [store.schema.tableOf(one.entity), one]));
    const exposure = (this.exposure = new Exposure(listed));
    this.resources = [...listed].map(([table, one]) => new Resource(one, table, store, exposure));
    this.byTable = new Map(this.resources.map((resource) => [resource.table, resource]));
    for (const resource of this.resources) {
      resource.references = referencesOf(resource, this.byTable, exposure);
      resource.collections = collectionsOf(resource, this.byTable, exposure);
      resource.inputs = inputsOf(resource, exposure);
      resource.named('columns');
    }
    for (const resource of this.resources) defineShapes(resource, settings.limits);
  }

  of(listing: Listing): Resource {
    return this.resources[this.settings.listings.indexOf(listing)];
  }

  at(table: Table): Resource | undefined {
    return this.byTable.get(table);
  }
}
