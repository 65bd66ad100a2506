import type { INestApplication } from '@nestjs/common';
import { type Class, isClass, SetupError } from '../common/index.js';
import { Links } from '../features/index.js';
import { type FieldsOf, Mediator, type ResultOf } from '../mediator/index.js';
import type { Databases } from './database/databases.js';
import { Visitor } from './http/visitor.js';
import type { SentMail } from './mail-trap.js';
import type { SliceFixtureOptions } from './options.js';
import { type RootModule, RunningApp } from './running-app.js';

interface FindOptions {
  /** Paths such as `groups.approvers`. */
  relations?: readonly string[];
}

/**
 * The app's real module on a throw-away database. It is also a visitor, with cookies.
 * @example
 * beforeAll(async () => (fixture = await SliceFixture.start(AppModule)));
 * beforeEach(() => fixture.reset());
 * afterAll(() => fixture.close());
 */
export class SliceFixture extends Visitor {
  /** For `app.get(Provider)`. */
  readonly app: INestApplication;
  /** Where the app listens. */
  readonly url: string;

  private constructor(private readonly running: RunningApp) {
    const { app, url } = running;
    super({ url, links: () => app.get(Links) });
    this.app = app;
    this.url = url;
  }

  /** Starts the app. If that fails, nothing is left behind. */
  static async start(module: RootModule, options: SliceFixtureOptions = {}): Promise<SliceFixture> {
    const running = new RunningApp();
    try {
      await running.start(module, options);
      const fixture = new SliceFixture(running);
      await options.seed?.(fixture);
      await fixture.waitForEvents();
      await running.quietly(async () => running.databases?.snapshot());
      fixture.forget();
      return fixture;
    } catch (error) {
      await running.close().catch(() => undefined);
      throw error;
    }
  }

  /** What `Mailer` has made since the last reset. None of it is sent. */
  get mails(): readonly SentMail[] {
    return [...this.running.mails];
  }

  /**
   * Builds a message, and sends it through the behaviours, the rules and its transaction.
   * @example
   * const user = await fixture.send(UserDetailsQuery, { id: 1 });
   */
  send<Message extends object>(
    type: new () => Message,
    fields?: NoInfer<FieldsOf<Message>>,
  ): Promise<ResultOf<Message>>;
  /** Sends a message. */
  send<Message extends object>(message: Message): Promise<ResultOf<Message>>;
  send(message: object, fields?: object): Promise<unknown> {
    return this.app.get(Mediator).send(message as new () => object, fields);
  }

  /**
   * Inserts a row, with its new children, and gives its entity.
   * @example
   * const { id } = await fixture.insert(Album, { title: 'Blue', artistId: 1 });
   */
  insert<Entity extends object>(
    type: Class<Entity>,
    values: NoInfer<Partial<Entity>>,
  ): Promise<Entity>;
  /** Inserts an entity. */
  insert<Entity extends object>(entity: Entity): Promise<Entity>;
  async insert(given: object, values?: object): Promise<object> {
    const entity = isClass(given) ? Object.assign(new given(), values) : given;
    return (await this.databases.rows(this.app)).insert(entity);
  }

  /** Reads a row afresh, by its key. A composite key is an object. */
  async find<Entity extends object>(
    type: Class<Entity>,
    id: string | number | bigint | Date | Uint8Array | NoInfer<Partial<Entity>>,
    { relations }: FindOptions = {},
  ): Promise<Entity | null> {
    return (await this.databases.rows(this.app)).find(type, id, relations);
  }

  /** Reads the rows that have these values, or meet these find operators, in the order of their keys. */
  async findAll<Entity extends object>(
    type: Class<Entity>,
    where: NoInfer<{ [Key in keyof Entity]?: Entity[Key] | object }> = {},
    { relations }: FindOptions = {},
  ): Promise<Entity[]> {
    return (await this.databases.rows(this.app)).findAll(type, where, relations);
  }

  /**
   * The SQL that the app sends while `work` runs, less what begins and ends transactions.
   * After-commit handlers wait until it is over.
   * @example
   * expect(await fixture.statements(() => fixture.open('/users'))).toHaveLength(2);
   */
  async statements(work: () => unknown): Promise<string[]> {
    return this.running.quietly(() => this.databases.record(work));
  }

  /**
   * Resolves once the after-commit handlers have handled all events, also those that they raise.
   * If one has failed since the last call, it rejects with that error.
   */
  async waitForEvents(): Promise<void> {
    await this.running.events?.settle();
  }

  /** Another user of the app, with no cookies yet, who sends these headers with each request. */
  visitor(headers?: Readonly<Record<string, string>>): Visitor {
    return new Visitor(this.site, headers);
  }

  /**
   * Puts the rows and the key counters back as they were after `seed`. Drops cookies, mails, and the
   * events that still wait.
   */
  reset(): Promise<void> {
    const { running } = this;
    return running.quietly(async () => {
      await running.events?.clear();
      await running.databases?.restore();
      this.forget();
    });
  }

  /** Stops the app, and drops its databases. */
  close(): Promise<void> {
    return this.running.close();
  }

  private forget(): void {
    this.jar.clear();
    this.running.mails.length = 0;
  }

  private get databases(): Databases {
    const { databases } = this.running;
    if (databases?.sources.length) return databases;
    throw new SetupError('The app has no TypeORM data source, so there are no rows or statements.');
  }
}
