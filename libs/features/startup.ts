import {
  type BeforeApplicationShutdown,
  type CallHandler,
  type ExecutionContext,
  Injectable,
} from '@nestjs/common';
import { type AbstractHttpAdapter, ApplicationConfig, HttpAdapterHost } from '@nestjs/core';
import type { Server } from 'node:http';
import { type Class, describeClass, SetupError } from '../common/index.js';
import { Participants, RequestScope } from '../mediator/index.js';
import { readBodiesFirst } from './binding/early-body.js';
import { stopKeepingAlive } from './http/drain.js';
import { AppViews } from './pages/app-views.js';
import { Assets } from './pages/assets.js';
import { PageRenderer } from './pages/page-renderer.js';
import { ErrorFilter } from './replies/error.filter.js';
import { Replier } from './replies/replier.js';
import { routeConflicts } from './routing/route-conflicts.js';
import { dropRoute } from './routing/route-methods.js';
import { RouteTable } from './routing/route-table.js';
import { stripPathPrefixes } from './variants/path-prefixes.js';
import { Variants } from './variants/variants.js';
import { Settings } from './settings.js';
import { StartupChecks } from './startup-checks.js';

/** Ties the library into the app, at the moments that Nest offers, so `main.ts` need not. */
@Injectable()
export class Startup implements BeforeApplicationShutdown {
  private started?: Promise<void>;

  constructor(
    private readonly host: HttpAdapterHost,
    private readonly config: ApplicationConfig,
    private readonly table: RouteTable,
    private readonly participants: Participants,
    private readonly scope: RequestScope,
    private readonly appViews: AppViews,
    private readonly pages: PageRenderer,
    private readonly checks: StartupChecks,
    private readonly replier: Replier,
    private readonly assets: Assets,
    private readonly variants: Variants,
    settings: Settings,
    filter: ErrorFilter,
  ) {
    // Nest tries the last filter first, and adds the app's own after this.
    config.addGlobalFilter(filter);
    host.init$.subscribe(() => {
      if (host.httpAdapter) readBodiesFirst(host.httpAdapter, table, settings.limits);
    });
  }

  /** Runs once all providers exist and, in a server, before the routes are registered. */
  start(): Promise<void> {
    return (this.started ??= this.run());
  }

  beforeApplicationShutdown(): void {
    const server = this.host.httpAdapter?.getHttpServer() as Server | undefined;
    if (server) stopKeepingAlive(server);
  }

  private async run(): Promise<void> {
    const adapter: AbstractHttpAdapter | undefined = this.host.httpAdapter;
    this.participants.load();
    this.checkGroups();
    const { expanders } = this.variants;
    await this.appViews.views.store.refresh();
    this.dropEmptyPages();
    this.table.seal();
    const isOrdered =
      this.config.getRouteResolutionStrategy?.() === 'specificity' ||
      adapter?.getType() === 'fastify';
    SetupError.throwIfAny([
      ...routeConflicts(this.table, this.config.getVersioning(), !isOrdered),
      ...this.checks.problems(),
    ]);
    if (!adapter) return;
    this.replier.attachTo(adapter);
    this.assets.attachTo(adapter);
    const prefixes = expanders.flatMap(({ pathPrefix }) => pathPrefix ?? []);
    stripPathPrefixes(
      adapter.getHttpServer() as Server,
      this.table,
      this.config.getGlobalPrefix(),
      prefixes,
    );
    // Tracking the request costs time, so only an app with request-scoped providers pays.
    if (this.scope.isNeeded) {
      this.config.addGlobalInterceptor({
        intercept: (context, next) => this.inScope(context, next),
      });
    }
  }

  private checkGroups(): void {
    const roots = new Map<Class, string>();
    for (const { controllers, root } of this.table.groups) {
      for (const controller of controllers) {
        const other = roots.get(controller);
        roots.set(controller, root);
        if (other === undefined) continue;
        throw new SetupError(
          `${describeClass(controller)} is found under both ${other} and ${root}. Mount an area once, and keep it outside the features folder.`,
        );
      }
    }
  }

  /** A slice with a command alone and no view has nothing to show on GET. */
  private dropEmptyPages(): void {
    for (const slice of this.table.slices) {
      const [first] = slice.routes;
      if (
        first.face === 'page' &&
        first.verb === 'GET' &&
        slice.command &&
        !slice.query &&
        !this.pages.hasView(slice)
      )
        dropRoute(first);
    }
  }

  private inScope(context: ExecutionContext, next: CallHandler): ReturnType<CallHandler['handle']> {
    if (context.getType() !== 'http') return next.handle();
    return this.scope.run(context.switchToHttp().getRequest(), () => next.handle());
  }
}
