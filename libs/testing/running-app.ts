import type { INestApplication, ModuleMetadata } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { MAIL_TRAP } from '../common/index.js';
import type { Databases } from './database/databases.js';
import type { EventControl } from './event-control.js';
import type { SentMail } from './mail-trap.js';
import type { SliceFixtureOptions } from './options.js';
import { defaultAdapter, isInstalled } from './packages.js';

/** A module's class, a dynamic module, or a promise of one. */
export type RootModule = NonNullable<ModuleMetadata['imports']>[number];

/** The app, cut off from its database, its queue and its mail server, on a free loopback port. */
export class RunningApp {
  readonly mails: SentMail[] = [];
  app: INestApplication;
  url: string;
  /** Absent in an app with no TypeORM. */
  databases?: Databases;
  /** Absent in an app that could have no `EventsModule`. */
  events?: EventControl;
  private closing?: Promise<void>;

  async start(module: RootModule, options: SliceFixtureOptions): Promise<void> {
    if (!isInstalled('typeorm')) return this.listen(module, options);
    const { Databases } = await import('./database/databases.js');
    this.databases = new Databases(options);
    await this.databases.during(() => this.listen(module, options));
  }

  /** Runs `work` while no event is delivered. */
  quietly<T>(work: () => Promise<T>): Promise<T> {
    return this.events ? this.events.holding(work) : work();
  }

  close(): Promise<void> {
    this.events?.detach();
    const stop = async (): Promise<void> => this.app?.close();
    return (this.closing ??= stop().finally(() => this.databases?.close()));
  }

  private async listen(module: RootModule, options: SliceFixtureOptions): Promise<void> {
    const builder = Test.createTestingModule({ imports: [module] });
    builder.overrideProvider(MAIL_TRAP).useValue((mail: SentMail) => this.mails.push(mail));
    if (this.databases && isInstalled('@nestjs/typeorm')) {
      this.events = new (await import('./event-control.js')).EventControl(builder);
    }
    await options.override?.(builder);
    const compiled = await builder.compile();
    this.databases?.compiled(compiled);
    const adapter = options.adapter ?? (await defaultAdapter());
    const app = compiled.createNestApplication(adapter, {
      forceCloseConnections: true,
      ...options.appOptions,
    });
    this.app = app;
    await options.setUp?.(app);
    await app.listen(0, '127.0.0.1');
    this.databases?.started(app);
    this.events?.attachTo(app);
    this.url = new URL(await app.getUrl()).origin;
  }
}
