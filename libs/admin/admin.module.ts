import { type DynamicModule, Module, type Provider } from '@nestjs/common';
import { join } from 'node:path';
import { Outbox } from '../events/index.js';
import { FeatureFoldersModule } from '../features/index.js';
import { BusesModule } from '../mediator/index.js';
import { type Db, DbFactory, getDbToken, missingDb } from '../typeorm/index.js';
import { RowFilterBehavior } from './access/row-filter.behavior.js';
import { ActionCheck } from './action-check.js';
import { DEAD_LETTER_HANDLERS, deadLetterSlices } from './dead-letters.js';
import { Catalog } from './model/catalog.js';
import { ListenHandler } from './notifications/listen.js';
import { Notifier } from './notifications/notifier.js';
import type { AdminOptions, Authorizer } from './options.js';
import { HOME } from './pages/home.js';
import { ActOnSelectionHandler } from './pages/selection.js';
import * as reading from './reading/handlers.js';
import { AdminSettings } from './settings.js';
import { controllerOf } from './slices/admin.controller.js';
import { AdminGuard, AUTHORIZER } from './slices/admin.guard.js';
import { pageSlicesOf } from './slices/page-slices.js';
import { restSlicesOf } from './slices/rest-slices.js';
import { Urls } from './slices/urls.js';
import * as bulk from './writing/bulk-handlers.js';
import * as writing from './writing/handlers.js';

const HANDLERS = [
  ...[reading, writing, bulk].flatMap((exports) => Object.values(exports) as Provider[]),
  ...DEAD_LETTER_HANDLERS,
  ActOnSelectionHandler,
  ListenHandler,
];

@Module({})
class AdminServicesModule {}

/** Serves pages and a REST API for entities that need no slices of their own. */
@Module({})
export class AdminModule {
  /**
   * Import it after `FeatureFoldersModule.forRoot()` and `DbModule.forRoot()`.
   * @example
   * AdminModule.forRoot({
   *   entities: [Artist, Album, adminEntity(Track, { hidden: ['bytes'] })],
   *   authorize: (request: AppRequest) => request.user?.isStaff === true,
   * })
   */
  static forRoot(options: AdminOptions): DynamicModule {
    const settings = new AdminSettings(options);
    const { prefix, apiPrefix, listings } = settings;
    const specs = [
      HOME,
      ...deadLetterSlices(),
      ...listings.flatMap(pageSlicesOf),
      ...listings.flatMap(restSlicesOf),
    ];
    const byFolder = new Map(specs.map((spec) => [`${prefix}/${spec.folder}`, spec]));
    const area = FeatureFoldersModule.forFeature({
      root: join(import.meta.dirname, 'views'),
      prefix,
      api: {},
      guards: [...(options.guards ?? []), AdminGuard],
      imports: [servicesOf(options, settings), ...(options.imports ?? [])],
      modules: Object.fromEntries(
        specs.map((spec) => [`${spec.folder}/slice.js`, [controllerOf(spec)]]),
      ),
      route({ folder, face, method }) {
        const { path, commandPath = path } = byFolder.get(folder)!;
        return `${face === 'api' ? apiPrefix : prefix}/${method === 'GET' ? path : commandPath}`;
      },
    });
    return { module: AdminModule, imports: [area] };
  }
}

function servicesOf(
  { authorize, dataSource, imports = [] }: AdminOptions,
  settings: AdminSettings,
): DynamicModule {
  // A class may hold `authorize` in a field, which its prototype does not show.
  const isProvider =
    /^class\b/.test(String(authorize)) ||
    typeof (authorize.prototype as Partial<Authorizer> | undefined)?.authorize === 'function';
  const catalog: Provider = {
    provide: Catalog,
    inject: [DbFactory, getDbToken(dataSource), Outbox].map((token) => ({ token, optional: true })),
    useFactory(factory?: DbFactory, db?: Db, outbox?: Outbox): Catalog {
      if (factory && db) return new Catalog(settings, db, factory.storeOf(db), outbox);
      throw missingDb('AdminModule', dataSource);
    },
  };
  return {
    module: AdminServicesModule,
    imports: [BusesModule, ...imports],
    providers: [
      { provide: AdminSettings, useValue: settings },
      isProvider
        ? { provide: AUTHORIZER, useClass: authorize as new () => Authorizer }
        : { provide: AUTHORIZER, useValue: { authorize } },
      ...[catalog, Urls, Notifier, ActionCheck, RowFilterBehavior, ...HANDLERS],
    ],
    exports: [Catalog, Urls, Notifier, AUTHORIZER],
  };
}
