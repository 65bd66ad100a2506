import { HttpException, type Provider, type Type } from '@nestjs/common';
import { Command, CommandHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { Test, type TestingModule } from '@nestjs/testing';
import { TypeOrmModule } from '@nestjs/typeorm';
import { AbstractLogger, DataSource, type DataSourceOptions } from 'typeorm';
import { Mapper, MappingProfile } from '../../libs/mapping/index.js';
import { fieldErrorsOf, Mediator, MediatorModule } from '../../libs/mediator/index.js';
import { Db, DbModule } from '../../libs/typeorm/index.js';
import { createDatabase } from './database.js';

const work = new WeakMap<object, () => unknown>();

/** The base of the suite's commands. One handler serves them all, and runs what a test gives it. */
export class TestCommand extends Command<unknown> {}
class TestQuery extends Query<unknown> {}

@CommandHandler(TestCommand)
class TestCommandHandler {
  async execute(message: object) {
    return work.get(message)!();
  }
}

@QueryHandler(TestQuery)
class TestQueryHandler {
  async execute(message: object) {
    return work.get(message)!();
  }
}

class StatementLog extends AbstractLogger {
  statements: string[] = [];

  override logQuery(sql: string) {
    this.statements.push(sql);
  }

  protected writeLog() {}
}

export interface AppOptions {
  entities: Type[];
  providers?: Provider[];
  imports?: any[];
  dataSource?: Partial<DataSourceOptions>;
}

export class TestApp {
  module: TestingModule;
  db: Db;
  mapper: Mapper;
  dataSource: DataSource;
  private readonly log = new StatementLog();
  private drop?: () => Promise<void>;

  async start({ entities, providers = [], imports = [], dataSource }: AppOptions): Promise<this> {
    const database = await createDatabase();
    this.drop = database.drop;
    const options = { entities, synchronize: true, logger: this.log, retryAttempts: 0 };
    this.module = await Test.createTestingModule({
      imports: [
        TypeOrmModule.forRoot({ ...database.options, ...options, ...dataSource } as object),
        TypeOrmModule.forFeature(entities),
        MediatorModule,
        DbModule.forRoot(),
        ...imports,
      ],
      providers: [TestCommandHandler, TestQueryHandler, ...providers],
    }).compile();
    this.dataSource = this.module.get(DataSource);
    await this.module.init();
    this.db = this.module.get(Db);
    this.mapper = this.module.get(Mapper);
    return this;
  }

  async stop(): Promise<void> {
    // A module that failed to start cannot be closed.
    await (this.db ? this.module.close() : this.dataSource?.destroy());
    await this.drop?.();
  }

  /** Runs `body` as the handler of a command. */
  command<T>(body: () => T, message: object = new TestCommand()): Promise<Awaited<T>> {
    work.set(message, body);
    return this.module.get(Mediator).send(message) as Promise<Awaited<T>>;
  }

  query<T>(body: () => T): Promise<Awaited<T>> {
    return this.command(body, new TestQuery());
  }

  /** Adds entities in a command of their own, and returns the first. */
  async save<T extends object>(first: T, ...others: object[]): Promise<T> {
    await this.command(() => [first, ...others].forEach((entity) => this.db.add(entity)));
    return first;
  }

  /** The statements that `body` sends, without those that begin and end transactions. */
  async statementsOf(body: () => Promise<unknown>): Promise<string[]> {
    return (await this.allStatementsOf(body)).filter((sql) =>
      /^(SELECT|INSERT|UPDATE|DELETE)/.test(sql),
    );
  }

  async allStatementsOf(body: () => Promise<unknown>): Promise<string[]> {
    this.log.statements = [];
    await body();
    return this.log.statements.map((sql) => sql.replace(/["`]/g, ''));
  }

  async writesOf(body: () => Promise<unknown>): Promise<string[]> {
    return (await this.statementsOf(body)).filter((sql) => !sql.startsWith('SELECT'));
  }
}

/** An app that lives for the tests of one file or group. */
export function useApp(options: AppOptions): TestApp {
  const app = new TestApp();
  beforeAll(() => app.start(options));
  afterAll(() => app.stop());
  return app;
}

export function make<T extends object>(type: new () => T, fields: Partial<T>): T {
  return Object.assign(new type(), fields);
}

/** A profile class whose maps are declared by `configure`. */
export function profile(configure: (createMap: MappingProfile['createMap']) => unknown): Type {
  return class TestProfile extends MappingProfile {
    configure() {
      configure(this.createMap.bind(this));
    }
  };
}

/** The status and the field errors that a client would get. Any other outcome fails the test. */
export async function refusalOf(outcome: Promise<unknown>) {
  const error: unknown = await outcome.then(
    () => new Error('It was not refused.'),
    (reason: unknown) => reason,
  );
  if (!(error instanceof HttpException)) throw error;
  return { status: error.getStatus(), errors: fieldErrorsOf(error) };
}

/** A promise that a test resolves by hand. */
export function signal(): Promise<void> & { send(): void } {
  let send!: () => void;
  const promise = new Promise<void>((resolve) => (send = resolve));
  return Object.assign(promise, { send });
}
