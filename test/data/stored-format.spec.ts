// Each file in test/data/stored was written by a release, and must open for good. Never change one.
// After a change of the format, add the next: STORED_FORMAT=2 npm run test:data -- stored-format
import { TypeOrmModule } from '@nestjs/typeorm';
import {
  AfterCommit,
  CreateOutboxTable,
  DomainEvent,
  entityDeleted,
  entityInserted,
  entityUpdated,
  Events,
  EventsModule,
  Outbox,
  propertyChanged,
} from 'nestjs-feature-folders/events';
import {
  CreateViewsTable,
  DatabaseViews,
  DatabaseViewsModule,
  Db,
  DbModule,
} from 'nestjs-feature-folders/typeorm';
import { constants, copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Column, DataSource, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { EventDelivery } from '../../libs/events/index.js';
import { controller, startApp, tempFolder } from '../support/app.js';
import { eventually } from '../support/eventually.js';
import { make } from './app.js';

const FOLDER = 'test/data/stored';
const JOINED = new Date('2024-03-01T10:00:00.000Z');
const VALUES = {
  ...{ text: 'Grüße "𝄞"', none: null, missing: undefined, nan: NaN, zero: -0, $date: 'no date' },
  ...{ at: JOINED, big: 9007199254740993n, bytes: Buffer.from([0, 255]) },
  ...{ set: new Set([1]), map: new Map([['a', [{ b: true }]]]) },
};

@Entity('members')
class Member {
  @PrimaryGeneratedColumn() id: number;
  @Column({ name: 'email_address' }) email: string;
  @Column() joinedAt: Date;
}

@DomainEvent('members.greeted')
class Greeted {
  constructor(readonly values: object) {}
}

// The stack is stored, and a committed file must not hold the paths of whoever wrote it.
function failure() {
  const error = new Error('Down');
  error.stack = error.stack!.replaceAll(process.cwd(), '.');
  return error;
}

async function open(database: string, isWriting: boolean) {
  const heard: Record<string, unknown[]> = {};
  const handler = (name: string, event: any, attempts?: number) => {
    @AfterCommit(event, { name, attempts })
    class Handler {
      handle(given: object) {
        if (isWriting && name === 'dead') throw failure();
        (heard[name] ??= []).push(given);
      }
    }
    return Handler;
  };
  const handlers = [
    handler('greeted', Greeted),
    handler('dead', Greeted, 1),
    handler('inserted', entityInserted(Member)),
    handler('updated', entityUpdated(Member)),
    handler('changed', propertyChanged(Member, 'email')),
    handler('deleted', entityDeleted(Member)),
  ];
  const migrations = [CreateViewsTable, CreateOutboxTable];
  const imports = [
    TypeOrmModule.forRoot({
      type: 'better-sqlite3',
      database,
      entities: [Member],
      migrations,
      migrationsRun: true,
    }),
    DbModule.forRoot(),
    DatabaseViewsModule.forRoot(),
    EventsModule.forRoot({ pollInterval: 20 }),
  ];
  const files = { 'a/index/a.ts': [controller(), ...handlers], 'a/index/index.hbs': 'own' };
  const started = await startApp(files, {
    module: { imports },
    views: { sources: [DatabaseViews] },
  });
  return { ...started, heard, outbox: started.app.get(Outbox) };
}

/** Leaves a stored view, and letters that are handled, dead and waiting. */
async function write(version: string) {
  const file = join(tempFolder(), 'new.sqlite');
  const { app, outbox } = await open(file, true);
  const db = app.get(Db);
  await app
    .get(DataSource)
    .query('CREATE TABLE members (id integer PRIMARY KEY, email_address text, joinedAt datetime)');
  await app.get(DatabaseViews).save('a/index/index.hbs', '<p>Stored für {{@lang}}</p>');
  const greet = () => db.transaction(() => app.get(Events).raise(new Greeted(VALUES)));
  await greet();
  await eventually(async () => expect(await outbox.counts()).toEqual({ waiting: 0, dead: 1 }));
  await app.get(EventDelivery).pause();
  await greet();
  await db.transaction(() =>
    db.add(make(Member, { id: 1, email: 'a@example.com', joinedAt: JOINED })),
  );
  await db.transaction(async () => ((await db.load(Member, 1)).email = 'b@example.com'));
  await db.transaction(async () => db.remove(await db.load(Member, 1)));
  await app.close();
  copyFileSync(file, `${FOLDER}/format-${version}.sqlite`, constants.COPYFILE_EXCL);
}

beforeAll(async () => {
  if (process.env.STORED_FORMAT) await write(process.env.STORED_FORMAT);
});

test.each(readdirSync(FOLDER))('%s opens whole', async (name) => {
  const copy = join(tempFolder(), name);
  copyFileSync(join(FOLDER, name), copy);
  const { client, heard, outbox } = await open(copy, false);
  expect((await client.get('/a')).$('p').text()).toBe('Stored für en');
  await eventually(async () => expect(await outbox.counts()).toEqual({ waiting: 0, dead: 1 }));
  const [letter] = (await outbox.deadLetters()).items;
  expect(letter).toMatchObject({
    event: 'members.greeted',
    handler: 'dead',
    attempts: 1,
    error: expect.stringMatching(/^Error: Down\n +at failure \(\.[\\/]test/),
  });
  await outbox.retry(letter.id);
  await eventually(async () => expect(await outbox.counts()).toEqual({ waiting: 0, dead: 0 }));
  const [first, second] = ['a', 'b'].map((name) => ({
    id: 1,
    email: `${name}@example.com`,
    joinedAt: JOINED,
  }));
  expect(heard.greeted).toEqual([new Greeted(VALUES)]);
  expect(heard.dead).toEqual([new Greeted(VALUES), new Greeted(VALUES)]);
  expect(heard).toMatchObject({
    inserted: [{ entity: first }],
    updated: [{ entity: second, old: first, changed: ['email'] }],
    changed: [{ oldValue: first.email, newValue: second.email }],
    deleted: [{ entity: second }],
  });
});
