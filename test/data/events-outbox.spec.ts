import { Injectable, type Type } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { TypeOrmModule } from '@nestjs/typeorm';
import { setTimeout } from 'node:timers/promises';
import { DataSource } from 'typeorm';
import { Courier } from '../../libs/events/delivery/courier.js';
import {
  AfterCommit,
  BeforeCommit,
  CreateOutboxTable,
  type DeliveryContext,
  DomainEvent,
  entityInserted,
  EVENTS_OVERRIDES,
  EVENTS_SETTINGS,
  EventsModule,
  type EventsOptions,
  OUTBOX_TABLE,
  propertyChanged,
} from '../../libs/events/index.js';
import { settingsOf } from '../../libs/events/options.js';
import { Ledger } from '../../libs/events/storage/ledger.js';
import { Db, DbModule } from '../../libs/typeorm/index.js';
import { eventually } from '../support/eventually.js';
import { type AppOptions, refusalOf, signal, TestApp } from './app.js';
import { createDatabase, databaseKind } from './database.js';
import { User } from './entities.js';
import { EventsApp, Note, note, useEventsApp } from './events-app.js';

@DomainEvent('jobs.asked', {
  formerly: ['OldAsked'],
  version: 3,
  upgrades: {
    1: ({ title }) => ({ label: title }),
    2: ({ label }) => ({ text: (label as string).trim() }),
  },
})
class Asked {
  constructor(readonly text: string) {}
}

class Rushed extends Asked {}
class Hurried {}

let work: ((event: Asked, context: DeliveryContext) => unknown) | undefined;

@AfterCommit(Asked, { name: 'worker', formerly: ['OldWorker'] })
@AfterCommit(Hurried, { attempts: 1, timeout: 100 })
class Worker {
  constructor(private readonly db: Db) {}

  async handle(event: Partial<Asked>, context: DeliveryContext) {
    await work?.(event as Asked, context);
    this.db.add(note(event.text ?? 'hurried'));
  }
}

const known = { event_name: 'jobs.asked', handler_name: 'worker', version: 3 };
const HOUR = 3_600_000;

beforeEach(() => void (work = undefined));

describe('the outbox', () => {
  const app = useEventsApp([Worker], { attempts: 3, retryDelay: 30, lease: 600 });
  const until = (counts: object) =>
    eventually(async () => expect(await app.outbox.counts()).toEqual(counts));
  const errors = async () => (await app.outbox.deadLetters()).items.map(({ error }) => error);

  test('a row has the stored format', async () => {
    await app.delivery.pause();
    await app.raise(new Asked('a'));
    const [row] = await app.rows();
    expect(row).toEqual({
      ...known,
      id: expect.anything(),
      event_id: expect.stringMatching(/^[\da-f-]{36}$/),
      payload: '{"text":"a"}',
      raised_at: row.due_at,
      due_at: expect.anything(),
      state: 'pending',
      attempts: 0,
      last_error: null,
    });
  });

  test('retries back off, end in a dead letter, and can start anew', async () => {
    const tries: (DeliveryContext & { at: number })[] = [];
    work = (_, context) => {
      tries.push({ ...context, at: Date.now() });
      throw new Error('Down \0 again.');
    };
    await app.raise(new Asked('a'));
    await until({ waiting: 0, dead: 1 });
    expect(tries.map(({ attempt }) => attempt)).toEqual([1, 2, 3]);
    expect(tries[1].at - tries[0].at).toBeGreaterThanOrEqual(30);
    expect(tries[2].at - tries[1].at).toBeGreaterThanOrEqual(60);
    const [letter] = (await app.outbox.deadLetters()).items;
    expect(letter).toEqual({
      id: expect.any(Number),
      eventId: tries[2].id,
      event: 'jobs.asked',
      version: 3,
      payload: '{"text":"a"}',
      handler: 'worker',
      attempts: 3,
      error: expect.stringContaining('Down \uFFFD again.'),
      raisedAt: tries[0].raisedAt,
      failedAt: expect.any(Date),
    });
    work = undefined;
    expect(await app.outbox.retry(letter.id)).toBe(true);
    await until({ waiting: 0, dead: 0 });
    expect(await app.notes()).toEqual(['a']);
    expect([await app.outbox.retry(letter.id), await app.outbox.discard(letter.id)]).toEqual([
      false,
      false,
    ]);
  });

  test('dead letters are paged, discarded, and retried all at once', async () => {
    for (const text of 'abcde')
      await app.store({ ...known, state: 'dead', payload: `{"text":"${text}"}` });
    const page = await app.query(() => app.outbox.deadLetters({ page: 2, pageSize: 2 }));
    expect(page).toMatchObject({ page: 2, pageSize: 2, total: 5, pageCount: 3 });
    expect(page.items.map(({ payload }) => JSON.parse(payload).text)).toEqual(['c', 'd']);
    expect((await app.outbox.deadLetters({ page: 1e20, pageSize: 1e20 })).items).toEqual([]);
    expect(await refusalOf(app.outbox.deadLetters({ page: 0 }))).toMatchObject({ status: 400 });
    await expect(app.outbox.discard('1 OR 1' as never)).rejects.toThrow('a whole number');
    await expect(app.query(() => app.outbox.retryAll())).rejects.toThrow('A query must not');
    expect(await app.outbox.discard(page.items[0].id)).toBe(true);
    expect(await app.command(() => app.outbox.retryAll())).toBe(4);
    await app.delivery.settle();
    expect(await app.notes()).toEqual(['a', 'b', 'd', 'e']);
  });

  test('old names and old versions are read', async () => {
    await app.store({
      event_name: 'OldAsked',
      handler_name: 'OldWorker',
      payload: '{"title":" one "}',
    });
    await app.store({ ...known, version: 2, payload: '{"label":"two "}' });
    await app.delivery.settle();
    expect(await app.notes()).toEqual(['one', 'two']);
  });

  test('what no handler takes is left to a newer release, and then becomes a dead letter', async () => {
    for (const odd of [{ version: 4 }, { handler_name: 'WORKER' }, { event_name: 'gone' }]) {
      await app.store({ ...known, ...odd });
      await app.store({ ...known, ...odd, due_at: Date.now() - HOUR });
    }
    await until({ waiting: 3, dead: 3 });
    expect(await errors()).toEqual(Array(3).fill(expect.stringMatching(/^No handler.*formerly/)));
    expect((await app.rows()).map(({ attempts }) => attempts)).toEqual(Array(6).fill(0));
  });

  test('a payload that cannot be read is a dead letter at once, and holds up no other', async () => {
    await app.store({ ...known, payload: '{"text":' });
    await app.store({ ...known, payload: 'null' });
    await app.store({ ...known, version: 2, payload: '{}' });
    await app.raise(new Asked('fine'));
    await expect(app.delivery.settle()).rejects.toThrow('Its payload could not be read');
    expect([await app.notes(), await app.outbox.counts()]).toEqual([
      ['fine'],
      { waiting: 0, dead: 3 },
    ]);
  });

  test('the events of a dead process are taken over in turns, but not for ever', async () => {
    let [running, most] = [0, 0];
    work = async () => {
      most = Math.max(most, ++running);
      await setTimeout(30);
      running--;
    };
    const claimed = { ...known, state: 'running', attempts: 1 };
    await app.store({ ...claimed, payload: '{"text":"alive"}', due_at: Date.now() + HOUR });
    await app.store({ ...claimed, payload: '{"text":"killer"}', attempts: 3 });
    for (const text of 'abc') await app.store({ ...claimed, payload: `{"text":"${text}"}` });
    await until({ waiting: 1, dead: 1 });
    expect([await app.notes(), most]).toEqual([['a', 'b', 'c'], 1]);
    expect(await errors()).toEqual(['Its process ended during the last attempt.']);
  });

  test('a slow handler keeps its lease', async () => {
    const leases = new Set<string>();
    work = async () => {
      await app.db.from(Note).count();
      await renewed;
    };
    const renewed = signal();
    await app.raise(new Asked('slow'));
    await eventually(async () => {
      const [row] = await app.rows();
      if (row.state === 'running') leases.add(row.due_at);
      expect(leases.size).toBe(2);
    });
    renewed.send();
    await app.delivery.settle();
    expect(await app.rows()).toMatchObject([{ state: 'handled', attempts: 1 }]);
  });

  test('when two attempts overlap, the writes of one are committed', async () => {
    await app.delivery.pause();
    await app.raise(new Asked('once'));
    const [ledger, courier] = [app.module.get(Ledger), app.module.get(Courier)];
    const [started, overtaken] = [signal(), signal()];
    let runs = 0;
    work = () => runs++ === 0 && (started.send(), overtaken);
    const [letter] = await ledger.due('pending', 1);
    const slow = Promise.all([courier.deliver(letter), courier.deliver(letter)]);
    await started;
    await eventually(async () => {
      await app.dataSource.query(`UPDATE ${OUTBOX_TABLE} SET due_at = 0`);
      await courier.deliver((await ledger.find(letter.id))!);
      expect(runs).toBe(2);
    });
    overtaken.send();
    await slow;
    expect([runs, await app.notes()]).toEqual([2, ['once']]);
  });

  test('an attempt that takes too long is undone, and can write no more', async () => {
    const [wakes, ended] = [signal(), signal()];
    let outcomes: unknown[] = [];
    work = async (_, context) => {
      await app.save(note('early'));
      await wakes;
      const writes = [app.dataSource.manager.save(note('late')), app.save(note('later'))];
      outcomes = [
        context.signal.aborted,
        ...(await Promise.allSettled(writes)).map(({ status }) => status),
      ];
      ended.send();
    };
    await app.raise(new Hurried());
    await expect(app.delivery.settle()).rejects.toThrow('It took more than 100 ms.');
    wakes.send();
    await ended;
    expect([outcomes, await app.notes()]).toEqual([[true, 'rejected', 'rejected'], []]);
    expect(await app.outbox.counts()).toEqual({ waiting: 0, dead: 1 });
  });

  test('old handled rows are deleted, and dead letters are not', async () => {
    await app.store({ ...known, state: 'dead', due_at: 0 });
    await app.store({ ...known, state: 'handled', due_at: Date.now() - 25 * HOUR });
    await app.store({ ...known, state: 'handled', due_at: Date.now() - 23 * HOUR });
    await eventually(async () =>
      expect(await app.rows()).toMatchObject([{ state: 'dead' }, { state: 'handled' }]),
    );
  });

  test('delivery goes on after the table was out of reach', async () => {
    await app.dataSource.query(`ALTER TABLE ${OUTBOX_TABLE} RENAME TO away`);
    await expect(app.delivery.settle()).rejects.toThrow(OUTBOX_TABLE);
    await app.dataSource.query(`ALTER TABLE away RENAME TO ${OUTBOX_TABLE}`);
    await app.raise(new Asked('back'));
    await eventually(async () => expect(await app.notes()).toEqual(['back']));
  });
});

describe('starting and stopping', () => {
  let app: EventsApp;
  const open = (handlers: Type[], options?: EventsOptions, more?: Partial<AppOptions>) =>
    (app = new EventsApp()).open(handlers, options, more);
  afterEach(() => app.stop());

  test('closing waits for a handler, and undoes one that takes too long', async () => {
    await open([Worker], { shutdownTimeout: 1000 });
    const [quick, started] = [signal(), signal()];
    let running = 0;
    work = ({ text }) => {
      if (++running === 2) started.send();
      return text === 'quick' ? quick : signal();
    };
    await app.raise(new Asked('quick'), new Asked('stuck'));
    await started;
    const closed = app.delivery.onModuleDestroy();
    await app.raise(new Asked('too late'));
    quick.send();
    await closed;
    expect(await app.notes()).toEqual(['quick']);
    const waits = { state: 'pending', attempts: 0 };
    expect(await app.rows()).toMatchObject([{ state: 'handled' }, waits, waits]);
  });

  test('a commit wakes delivery without a poll, as does a repository', async () => {
    let notes = 0;
    @AfterCommit(entityInserted(Note))
    class Counter {
      handle() {
        notes++;
      }
    }
    await open([Counter], { pollInterval: HOUR });
    await app.delivery.settle();
    await app.save(note('a'));
    await eventually(async () => expect(notes).toBe(1));
    await app.dataSource.transaction(async (manager) => {
      await manager.save(note('b'));
      await setTimeout(20);
    });
    await eventually(async () => expect(notes).toBe(2));
  });

  test('a process that is no worker only stores', async () => {
    await open([Worker], { worker: false });
    await app.raise(new Asked('a'));
    await setTimeout(60);
    expect(await app.outbox.counts()).toEqual({ waiting: 1, dead: 0 });
  });

  test('a missing table stops the start', async () => {
    await expect(open([], {}, { dataSource: { synchronize: false } })).rejects.toThrow(
      /feature_folders_outbox is missing, add CreateOutboxTable/,
    );
  });

  test('the migration makes the table, and takes it away', async () => {
    const dataSource = { synchronize: false, migrations: [CreateOutboxTable], migrationsRun: true };
    await open([], {}, { dataSource });
    await app.delivery.pause();
    expect(await app.rows()).toEqual([]);
    await app.dataSource.undoLastMigration();
    await expect(app.rows()).rejects.toThrow(OUTBOX_TABLE);
  });

  (databaseKind === 'postgres' ? test : test.skip)("the table is in the app's schema", async () => {
    const { options, drop } = await createDatabase();
    const source = await new DataSource(options).initialize();
    try {
      await source.query('CREATE SCHEMA "Shop"');
      await open([Worker], {}, { dataSource: { ...options, schema: 'Shop' } as object });
      await app.raise(new Asked('a'));
      await app.delivery.settle();
      await app.delivery.pause();
      const rows = await source.query(`SELECT state FROM "Shop".${OUTBOX_TABLE}`);
      expect(rows).toEqual([{ state: 'handled' }]);
    } finally {
      await source.destroy();
      await drop();
    }
  });

  test('all mistakes in handlers are reported at once', async () => {
    @DomainEvent('skips', { version: 2 })
    class Skips {}
    const handler = (name: string, decorate: (type: any) => void, base: Type = Worker) => {
      const type = { [name]: class extends base {} }[name];
      decorate(type);
      return type;
    };
    const starting = open([
      Worker,
      handler('Twin', AfterCommit(Asked, { name: 'OldWorker' })),
      handler('Mute', BeforeCommit(Asked), Hurried),
      handler('Cyclic', AfterCommit(undefined as never)),
      handler('Old', AfterCommit(Skips)),
      handler('Typo', AfterCommit(propertyChanged(Note, 'test' as never))),
      handler('Foreign', BeforeCommit(entityInserted(User))),
      handler('Bare', AfterCommit(Note)),
      handler('Never', AfterCommit(Hurried, { attempts: 0 })),
    ]);
    const { message } = await starting.then(
      () => new Error('It started.'),
      (error: Error) => error,
    );
    for (const problem of [
      'Twin: Worker already takes the stored event "jobs.asked" as "OldWorker"',
      'Mute: It needs a method handle(event)',
      'Cyclic: It listens to undefined',
      'Old: Skips has the version 2, but could not read a stored event of version 1',
      'Typo: Note has no column "test". Did you mean "text"?',
      'Foreign: User is not an entity of this data source',
      'Bare: Note is an entity. Listen to entityInserted(Note)',
      'Never: Its option attempts is 0',
    ]) {
      expect(message).toContain(problem);
    }
  });

  test('a condition that gives a promise fails the command', async () => {
    @BeforeCommit(Rushed, { when: (async () => false) as never })
    class Unsure {
      handle() {}
    }
    await open([Unsure]);
    await expect(app.raise(new Rushed('a'))).rejects.toThrow(
      'The condition of Unsure gave a promise',
    );
  });

  test('a second EventsModule stops the start', async () => {
    await expect(open([], {}, { imports: [EventsModule.forRoot()] })).rejects.toThrow(
      'imported twice',
    );
  });

  test('a handler with no EventsModule stops the start', async () => {
    app = new TestApp() as EventsApp;
    await expect(app.start({ entities: [], providers: [Worker] })).rejects.toThrow(
      'Worker handles events, but would never be called. Import EventsModule.forRoot().',
    );
  });
});

describe('options', () => {
  test.each([
    [
      { redis: 'http://me:hunter2@localhost' },
      /^(?!.*hunter2).*redis .* must be a URL that starts/s,
    ],
    [{ concurrency: '5' }, 'concurrency of EventsModule is "5". Give a whole number from 1'],
    [{ timeout: Infinity }, 'timeout of EventsModule is Infinity'],
    [{ atempts: 1 }, 'Did you mean "attempts"?'],
  ])('%j is refused', (options, message) => {
    expect(() => settingsOf(options as object)).toThrow(message);
  });

  test('a missing DbModule is named', async () => {
    const builder = Test.createTestingModule({ imports: [EventsModule.forRoot()] });
    await expect(builder.compile()).rejects.toThrow(
      'EventsModule needs a Db. Import DbModule.forRoot() too.',
    );
  });

  test('they may come from a provider, name a data source, and be overridden', async () => {
    @Injectable()
    class Config {
      prefix = 'shop';
    }
    const config = { module: class {}, providers: [Config], exports: [Config] };
    const source = {
      type: 'better-sqlite3',
      database: ':memory:',
      synchronize: true,
      name: 'other',
    };
    const module = await Test.createTestingModule({
      imports: [
        TypeOrmModule.forRoot(source as object),
        DbModule.forRoot({ dataSource: 'other' }),
        EventsModule.forRootAsync({
          dataSource: 'other',
          imports: [config],
          inject: [Config],
          useFactory: ({ prefix }: Config) => ({
            prefix,
            redis: 'redis://127.0.0.1',
            worker: false,
          }),
        }),
      ],
    })
      .overrideProvider(EVENTS_OVERRIDES)
      .useValue({ redis: undefined, worker: true })
      .compile();
    expect(module.get(EVENTS_SETTINGS)).toMatchObject({
      prefix: 'shop',
      redis: undefined,
      worker: true,
    });
    await (await module.init()).close();
  });
});
