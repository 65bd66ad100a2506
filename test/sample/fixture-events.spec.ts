import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import {
  AfterCommit,
  CreateOutboxTable,
  Events,
  EventsModule,
  Outbox,
} from 'nestjs-feature-folders/events';
import { SliceFixture } from 'nestjs-feature-folders/testing';
import { CreateViewsTable, Db, DbModule } from 'nestjs-feature-folders/typeorm';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { Column, DataSource, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { whenDone } from '../support/app.js';

@Entity('marks')
class Mark {
  @PrimaryGeneratedColumn() id: number;
  @Column() count: number;
}

class Counted {
  constructor(readonly count: number) {}
}

let during: () => unknown;

@AfterCommit(Counted)
class CountDown {
  constructor(
    private readonly db: Db,
    private readonly events: Events,
  ) {}

  async handle({ count }: Counted) {
    await during?.();
    this.db.add(Object.assign(new Mark(), { count }));
    if (count > 1) this.events.raise(new Counted(count - 1));
  }
}

let fixture: SliceFixture;
let connections = 0;

beforeAll(async () => {
  // It stands for the app's Redis.
  const redis = createServer((socket) => (connections++, socket.destroy())).listen(0, '127.0.0.1');
  await once(redis, 'listening');
  whenDone(async () => void redis.close());
  const { port } = redis.address() as AddressInfo;

  @Module({
    imports: [
      TypeOrmModule.forRoot({
        type: 'better-sqlite3',
        database: ':memory:',
        entities: [Mark],
        migrations: [CreateOutboxTable, CreateViewsTable],
      }),
      DbModule.forRoot(),
      EventsModule.forRoot({ redis: `redis://127.0.0.1:${port}`, worker: false, pollInterval: 5 }),
    ],
    providers: [CountDown],
  })
  class AppModule {}

  fixture = await SliceFixture.start(AppModule, {
    synchronize: true,
    appOptions: { logger: false },
    seed: (app) => raise(1, app),
  });
  whenDone(() => fixture.close());
});

beforeEach(() => ((during = () => undefined), fixture.reset()));

const raise = (count: number, { app } = fixture) =>
  app.get(Db).transaction(() => app.get(Events).raise(new Counted(count)));
const marks = async () => (await fixture.findAll(Mark)).map(({ count }) => count);

it("waits for a chain of events, after the seed's, with no Redis", async () => {
  during = () => setTimeout(10);
  await raise(3);
  await fixture.waitForEvents();
  expect([await marks(), connections]).toEqual([[1, 3, 2, 1], 0]);
});

it("fails once with the handler's error, and leaves a dead letter", async () => {
  const error = new Error('No ink.');
  during = () => Promise.reject(error);
  await raise(1);
  await expect(fixture.waitForEvents()).rejects.toBe(error);
  during = () => undefined;
  expect(await fixture.app.get(Outbox).retryAll()).toBe(1);
  await fixture.waitForEvents();
  expect(await marks()).toEqual([1, 1]);
});

it.each(['succeeds', 'fails'])(
  'leaves nothing of a handler that %s during a reset',
  async (end) => {
    await new Promise<void>((started) => {
      during = async () => {
        started();
        await setTimeout(30);
        if (end === 'fails') throw new Error('Too late.');
      };
      void raise(50);
    });
    await fixture.reset();
    await fixture.waitForEvents();
    expect(await marks()).toEqual([1]);
    expect(await fixture.app.get(Outbox).counts()).toEqual({ waiting: 0, dead: 0 });
  },
);

it('counts no statement of the relay or of a handler', async () => {
  const statements = await fixture.statements(async () => {
    await raise(1);
    await setTimeout(30);
    await expect(fixture.waitForEvents()).rejects.toThrow('held back');
  });
  expect(statements).toEqual([expect.stringMatching(/^INSERT INTO .feature_folders_outbox/)]);
  await fixture.waitForEvents();
  expect(await marks()).toEqual([1, 1]);
});

it("has the library's own tables, though it ran no migration of the app", async () => {
  expect(await fixture.app.get(DataSource).query('SELECT * FROM feature_folders_views')).toEqual(
    [],
  );
});
