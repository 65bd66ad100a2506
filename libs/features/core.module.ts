import {
  type DynamicModule,
  type FactoryProvider,
  Module,
  type ModuleMetadata,
  type OnModuleInit,
} from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { SWITCHBOARD } from './areas/area.js';
import { FeatureSwitches } from './areas/feature-switches.js';
import { Surroundings } from './dispatch/surroundings.js';
import { Components } from './pages/components.js';
import { PageMaker } from './pages/page-maker.js';
import { StringRenderer } from './pages/string-renderer.js';
import { ViewRenderer } from './pages/view-renderer.js';
import { Variants } from './variants/variants.js';
import { MappingModule } from '../mapping/index.js';
import { MediatorModule, MESSAGE_TEXTS } from '../mediator/index.js';
import { Binders } from './binding/binders.js';
import { ApiFace } from './dispatch/api-face.js';
import { PageFace } from './dispatch/page-face.js';
import { RequestBinder } from './dispatch/request-binder.js';
import { SliceDispatcher } from './dispatch/slice-dispatcher.js';
import { DISPATCHER } from './feature.decorator.js';
import { Forgery } from './http/forgery.js';
import { ApiDocument } from './openapi/api-document.js';
import { AppViews } from './pages/app-views.js';
import { Assets } from './pages/assets.js';
import { ErrorPage } from './pages/error-page.js';
import { PageRenderer } from './pages/page-renderer.js';
import { ViewExtensions } from './pages/view-extensions.js';
import { ErrorFilter } from './replies/error.filter.js';
import { Replier } from './replies/replier.js';
import { LinkTargets } from './routing/link-targets.js';
import { Links } from './routing/links.js';
import { RouteTable } from './routing/route-table.js';
import { Settings } from './settings.js';
import { Startup } from './startup.js';
import { StartupChecks } from './startup-checks.js';

/** The services that all slices of an app share. */
@Module({
  imports: [DiscoveryModule, MediatorModule, MappingModule],
  providers: [
    ...[RouteTable, LinkTargets, Links],
    ...[Binders, RequestBinder, Forgery, PageFace, ApiFace],
    ...[AppViews, ViewExtensions, Assets, PageRenderer, ErrorPage],
    ...[
      Variants,
      Components,
      PageMaker,
      StringRenderer,
      ViewRenderer,
      FeatureSwitches,
      Surroundings,
    ],
    { provide: SWITCHBOARD, useExisting: Surroundings },
    ...[Replier, ErrorFilter, StartupChecks, Startup, ApiDocument],
    { provide: DISPATCHER, useClass: SliceDispatcher },
    {
      provide: MESSAGE_TEXTS,
      useFactory: ({ messages }: Settings) => messages,
      inject: [Settings],
    },
  ],
  exports: [
    Forgery,
    LinkTargets,
    ApiDocument,
    Links,
    ViewRenderer,
    StringRenderer,
    FeatureSwitches,
    SWITCHBOARD,
    DISPATCHER,
    MESSAGE_TEXTS,
  ],
})
export class FeatureFoldersCoreModule implements OnModuleInit {
  constructor(private readonly startup: Startup) {}

  static with(
    settings: FactoryProvider<Settings>,
    imports: ModuleMetadata['imports'],
  ): DynamicModule {
    return { module: FeatureFoldersCoreModule, global: true, imports, providers: [settings] };
  }

  configure(): Promise<void> {
    return this.startup.start();
  }

  /** An app with no HTTP server is never configured. */
  onModuleInit(): Promise<void> {
    return this.startup.start();
  }
}
