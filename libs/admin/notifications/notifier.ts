import {
  ForbiddenException,
  Inject,
  Injectable,
  Logger,
  type OnModuleDestroy,
  type OnModuleInit,
  Optional,
} from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { AsyncResource } from 'node:async_hooks';
import type { IncomingMessage, Server } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { EntityMetadata } from 'typeorm';
import { WebSocketServer } from 'ws';
import { REDIS_PREFIX } from '../../common/index.js';
import { EVENTS_SETTINGS, type EventsSettings } from '../../events/index.js';
import { Forgery, FROM_ANOTHER_SITE } from '../../features/index.js';
import { Commits } from '../../typeorm/index.js';
import type { Errand } from '../access/errand.js';
import { Catalog } from '../model/catalog.js';
import { Urls } from '../slices/urls.js';
import { Listen } from './listen.js';
import { Listener } from './listener.js';
import { Relay } from './relay.js';
import { routeUpgrades, upgradeOf } from './upgrades.js';

/** Commits that come within this many milliseconds share a notification. */
const GATHERING = 50;
const HEARTBEAT = 30_000;

/** Tells WebSockets that an entity has changed, once that is committed. */
@Injectable()
export class Notifier implements OnModuleInit, OnModuleDestroy {
  // Clients have nothing to say.
  private readonly server = new WebSocketServer({ noServer: true, maxPayload: 1024 });
  private readonly listeners = new Set<Listener>();
  private readonly own = new Set<string>();
  private readonly due = new Set<string>();
  private relay?: Relay;
  private stopWatching?: () => void;
  private heartbeat?: NodeJS.Timeout;
  private working?: Promise<void>;
  private isClosed = false;
  /** Bound here, so that it runs in no command's context. */
  private readonly wake = AsyncResource.bind(() => void (this.working ??= this.work()));

  constructor(
    private readonly catalog: Catalog,
    private readonly commits: Commits,
    private readonly forgery: Forgery,
    private readonly urls: Urls,
    private readonly host: HttpAdapterHost,
    @Optional() @Inject(EVENTS_SETTINGS) private readonly events?: EventsSettings,
  ) {}

  async onModuleInit(): Promise<void> {
    const { resources, settings } = this.catalog;
    const server = this.host.httpAdapter?.getHttpServer() as Server | undefined;
    const paths = new Set(resources.map((resource) => this.urls.api(resource, 'notifications')));
    if (server) routeUpgrades(server, (path) => paths.has(path));
    const url = settings.redis ?? this.events?.redis;
    if (!url) return;
    const channel = `${this.events?.prefix ?? REDIS_PREFIX}:${settings.prefix}:changes`;
    this.relay = await Relay.open(url, channel, (changed) => this.note(changed, this.due));
    this.adjust();
  }

  async onModuleDestroy(): Promise<void> {
    this.isClosed = true;
    this.due.clear();
    for (const socket of this.server.clients) socket.terminate();
    await this.working;
    this.relay?.close();
    this.relay = undefined;
    this.listeners.clear();
    this.adjust();
  }

  /** Takes over a request that has passed the guards. */
  async accept(errand: Errand): Promise<unknown> {
    const { request, access, resource } = errand;
    const raw = ((request as { raw?: object }).raw ?? request) as IncomingMessage;
    const upgrade = upgradeOf(raw);
    if (!upgrade || this.isClosed) return errand.send(new Listen());
    // A browser sends its cookies with any site's WebSocket, and asks no one first.
    if (!this.forgery.isFromTrustedOrigin(request)) {
      throw new ForbiddenException(FROM_ANOTHER_SITE);
    }
    const listener = new Listener(access, resource);
    await listener.begin();
    upgrade.response.detachSocket(upgrade.socket);
    this.server.handleUpgrade(raw, upgrade.socket, upgrade.head, (socket) => {
      listener.socket = socket;
      socket.on('pong', () => (listener.isAlive = true));
      socket.on('error', () => socket.terminate());
      socket.on('close', () => this.adjust(() => this.listeners.delete(listener)));
      this.adjust(() => this.listeners.add(listener));
    });
    return {};
  }

  /** Commits are watched only while someone could hear of them. */
  private adjust(change?: () => unknown): void {
    change?.();
    if (this.listeners.size > 0 || this.relay) {
      this.stopWatching ??= this.commits.listen((entities) =>
        this.note(this.pathsOf(entities), this.own),
      );
      this.heartbeat ??= setInterval(() => this.beat(), HEARTBEAT).unref();
      return;
    }
    this.stopWatching?.();
    clearInterval(this.heartbeat);
    this.stopWatching = this.heartbeat = undefined;
  }

  private pathsOf(entities: ReadonlySet<EntityMetadata>): string[] {
    const changed = this.catalog.resources.filter(({ table }) => entities.has(table.metadata));
    return changed.map(({ listing }) => listing.path);
  }

  private note(paths: readonly string[], among: Set<string>): void {
    for (const path of paths) among.add(path);
    if (paths.length > 0 && !this.isClosed) this.wake();
  }

  private async work(): Promise<void> {
    for (let pause = GATHERING; this.own.size + this.due.size > 0;) {
      await sleep(pause);
      if (this.own.size > 0) this.relay?.tell([...this.own]);
      const changed = new Set([...this.own, ...this.due]);
      this.own.clear();
      this.due.clear();
      const start = performance.now();
      for (const listener of [...this.listeners]) {
        if (this.isClosed || !changed.has(listener.resource.listing.path)) continue;
        await listener.notify().catch((error: unknown) => {
          new Logger('Admin').error(error);
          listener.socket?.close(1011);
        });
      }
      // Comparing filtered rows may be slow, and gets at most a fifth of the time.
      pause = this.isClosed ? 0 : Math.max(GATHERING, 4 * (performance.now() - start));
    }
    this.working = undefined;
  }

  private beat(): void {
    for (const listener of this.listeners) {
      if (listener.isAlive) listener.socket?.ping();
      else listener.socket?.terminate();
      listener.isAlive = false;
    }
  }
}
