import type { Type } from '@nestjs/common';
import {
  ChildEntity,
  Column,
  Entity,
  type EntitySubscriberInterface,
  PrimaryGeneratedColumn,
  TableInheritance,
} from 'typeorm';
import {
  AfterCommit,
  BeforeCommit,
  entityDeleted,
  entityInserted,
  entityUpdated,
  propertyChanged,
} from '../../libs/events/index.js';
import { Commits, Db, DbFactory } from '../../libs/typeorm/index.js';
import { make } from './app.js';
import { databaseKind } from './database.js';
import { Album, ApprovalList, entities, Group, newUser, Track, User } from './entities.js';
import { Note, note, useEventsApp } from './events-app.js';

const reverse = (text?: string | null) => text && [...text].reverse().join('');

@Entity('accounts')
@TableInheritance({ column: { type: 'varchar', name: 'kind' } })
class Account {
  @PrimaryGeneratedColumn() id: number;
  @Column({ name: 'login_name' }) login: string;
  @Column({ select: false }) password: string;
  @Column({ transformer: { to: reverse, from: reverse } }) token: string;
  @Column('simple-json', { nullable: true }) settings: { tags: string[] } | null;

  get handle() {
    return `@${this.login}`;
  }
}

@ChildEntity('robot')
class Robot extends Account {}

let early: [string, any][];
let late: [string, any][];
let react: ((name: string, event: any) => unknown) | undefined;

const topics = {
  inserted: entityInserted(User),
  updated: entityUpdated(User),
  deleted: entityDeleted(User),
  email: propertyChanged(User, 'email'),
  city: propertyChanged(User, 'address.city'),
  owner: propertyChanged(ApprovalList, 'owner'),
  albumGone: entityDeleted(Album),
  albumBack: propertyChanged(Album, 'deletedAt'),
  groupGone: entityDeleted(Group),
  account: entityInserted(Account),
  password: propertyChanged(Account, 'password'),
  settings: propertyChanged(Account, 'settings'),
};

const handlers = Object.entries(topics).flatMap(([name, topic]): Type[] => {
  @BeforeCommit<object>(topic)
  class Early {
    async handle(event: object) {
      early.push([name, event]);
      await react?.(name, event);
    }
  }
  @AfterCommit<object>(topic)
  class Late {
    handle(event: object) {
      late.push([name, event]);
    }
  }
  return [Early, Late];
});

const app = useEventsApp(handlers, { concurrency: 1 }, { entities: [...entities, Account, Robot] });

beforeEach(() => void (react = undefined));

/** The events of `body`, which both kinds of handler must get alike. */
async function eventsOf(body: () => Promise<unknown>) {
  await app.delivery.settle();
  [early, late] = [[], []];
  await body();
  await app.delivery.settle();
  expect(late).toStrictEqual(early);
  return late;
}

const namesOf = async (body: () => Promise<unknown>) =>
  (await eventsOf(body)).map(([name]) => name);
const manager = () => app.dataSource.manager;
[early, late] = [[], []];

interface Way {
  add(entity: object): Promise<unknown>;
  edit<T extends object>(
    type: new () => T,
    id: number,
    change: (entity: T) => unknown,
  ): Promise<unknown>;
  remove(type: new () => object, id: number): Promise<unknown>;
}

const byRepository = (around: (work: () => Promise<unknown>) => Promise<unknown>): Way => ({
  add: (entity) => around(() => manager().save(entity)),
  edit: (type, id, change) =>
    around(async () => {
      const entity = await manager().findOneByOrFail(type, { id } as object);
      change(entity);
      await manager().save(entity);
    }),
  remove: (type, id) =>
    around(async () => {
      const entity = await manager().findOneByOrFail(type, { id } as object);
      await (type === Album ? manager().softRemove(entity) : manager().remove(entity));
    }),
});

const ways: Record<string, Way> = {
  Db: {
    add: (entity) => app.save(entity),
    edit: (type, id, change) => app.command(async () => change(await app.db.load(type, id))),
    remove: (type, id) => app.command(async () => app.db.remove(await app.db.load(type, id))),
  },
  'a repository in a command': byRepository((work) => app.command(work)),
  'a repository outside a command': byRepository((work) => work()),
  'a repository beside a TypeORM transaction': byRepository((work) =>
    app.dataSource.transaction(work),
  ),
};

describe.each(Object.entries(ways))('through %s', (_, way) => {
  test('an insert gives the row, with what the database chose', async () => {
    const user = newUser({ hiredOn: '2024-03-01', limit: 12.5 });
    const events = await eventsOf(() => way.add(user));
    const { id, email } = user;
    const row = {
      id,
      email,
      role: 'requester',
      hiredOn: '2024-03-01',
      limit: 12.5,
      managerId: null,
    };
    expect(events).toEqual([['inserted', { entity: expect.objectContaining(row) }]]);
    expect(events[0][1].entity).toBeInstanceOf(User);
  });

  test('an update gives the old and the new values', async () => {
    const { id, email } = await app.save(newUser({ limit: 1.5 }));
    const events = await eventsOf(() =>
      way.edit(User, id, (user) => Object.assign(user, { email: `new.${email}`, limit: 2 })),
    );
    const update = {
      entity: { id, limit: 2, version: 2 },
      old: { id, limit: 1.5, version: 1 },
      changed: ['email', 'limit'],
    };
    expect(events).toMatchObject([
      ['updated', update],
      ['email', { ...update, oldValue: email, newValue: `new.${email}` }],
    ]);
  });

  test('a value that is set to what it was is no event', async () => {
    const { id } = await app.save(newUser({ limit: 1.5 }));
    const same = { lastName: 'Doe', limit: 1.5 };
    expect(await namesOf(() => way.edit(User, id, (user) => Object.assign(user, same)))).toEqual(
      [],
    );
  });

  test('an embedded value and a relation are properties too', async () => {
    const [first, second] = [newUser(), newUser()];
    const list = await app.save(make(ApprovalList, { name: 'a', owner: first }), first, second);
    const events = await eventsOf(async () => {
      await way.edit(User, first.id, (user) => (user.address.city = 'Oslo'));
      await way.edit(ApprovalList, list.id, (loaded) => (loaded.owner = second));
    });
    expect(events.slice(1)).toMatchObject([
      ['city', { oldValue: null, newValue: 'Oslo', changed: ['address.city'] }],
      ['owner', { oldValue: { id: first.id }, newValue: { id: second.id }, changed: ['owner'] }],
    ]);
    expect(events[2][1].newValue).toEqual({ id: second.id });
  });

  test('a delete gives what the row held, and a soft one counts', async () => {
    const { id, email } = await app.save(newUser());
    const album = await app.save(make(Album, { title: 'Gone' }));
    const events = await eventsOf(async () => {
      await way.remove(User, id);
      await way.remove(Album, album.id);
    });
    expect(events).toMatchObject([
      ['deleted', { entity: { id, email } }],
      ['albumGone', { entity: { id: album.id, title: 'Gone' } }],
    ]);
  });

  test('secrets stay out of events and of the outbox', async () => {
    const robot = make(Robot, { login: 'r2', password: 'hunter2', token: 'abc123' });
    const events = await eventsOf(async () => {
      await way.add(robot);
      await way.edit(Robot, robot.id, (loaded) => (loaded.password = 'hunter3'));
    });
    expect(events).toMatchObject([
      ['account', { entity: { token: 'abc123', handle: '@r2' } }],
      ['password', { changed: ['password'], oldValue: undefined, newValue: undefined }],
    ]);
    expect(events[0][1].entity).toBeInstanceOf(Robot);
    const rows = await app.rows();
    expect(JSON.stringify(events) + rows.map(({ payload }) => payload).join()).not.toContain(
      'hunter',
    );
    expect(rows.map((row) => row.event_name)).toEqual([
      'accounts.inserted',
      'accounts.password.changed',
    ]);
    expect(JSON.parse(rows[0].payload)).toMatchObject({
      type: 'robot',
      row: { id: robot.id, login_name: 'r2', token: '321cba' },
    });
  });

  test('JSON that is changed in place keeps its old value', async () => {
    const fields = { login: 'a', password: '', token: '', settings: { tags: ['a'] } };
    const { id } = await app.save(make(Account, fields));
    const events = await eventsOf(() =>
      way.edit(Account, id, ({ settings }) => settings!.tags.push('b')),
    );
    expect(events).toMatchObject([
      ['settings', { oldValue: { tags: ['a'] }, newValue: { tags: ['a', 'b'] } }],
    ]);
  });

  test('a before-commit handler writes in the same transaction, and can undo it', async () => {
    const [kept, refused] = [newUser(), newUser()];
    react = async (_, { entity }) => {
      app.db.add(note(entity.email));
      await manager().save(note(`${entity.email} too`));
      if (entity.email === refused.email) throw new Error('Refused.');
    };
    await way.add(kept);
    await expect(way.add(refused)).rejects.toThrow('Refused.');
    expect(await manager().existsBy(User, { email: refused.email })).toBe(false);
    expect(await app.notes()).toEqual([kept.email, `${kept.email} too`]);
    expect(await app.rows()).toHaveLength(1);
  });
});

test('rows that share an INSERT, and orphans, each have their event', async () => {
  const users = Array.from({ length: 6 }, () => newUser());
  const events = await eventsOf(() => app.save(users[0], ...users));
  expect(events.map(([, { entity }]) => entity.id)).toEqual(users.map(({ id }) => id));
  const groups = [make(Group, { name: 'a', rank: 1 })];
  const { id } = await app.save(make(ApprovalList, { name: 'a', owner: users[0], groups }));
  const empty = async () =>
    ((await app.db.load(ApprovalList, id, { relations: ['groups'] })).groups = []);
  expect(await namesOf(() => app.command(empty))).toEqual(['groupGone']);
});

test("insert() is seen, and is undone by a handler's error", async () => {
  const users = app.dataSource.getRepository(User);
  expect(await namesOf(() => users.insert([newUser(), newUser()]))).toEqual([
    'inserted',
    'inserted',
  ]);
  const { email } = newUser();
  react = () => Promise.reject(new Error('Refused.'));
  await expect(users.insert(newUser({ email }))).rejects.toThrow('Refused.');
  expect(await users.existsBy({ email })).toBe(false);
});

test('a recovery is an update', async () => {
  const album = await app.save(make(Album, { title: 'Back' }));
  await manager().softRemove(album);
  expect(await eventsOf(() => manager().recover(album))).toMatchObject([
    ['albumBack', { oldValue: expect.anything(), newValue: null }],
  ]);
});

test('bulk writes are not seen, and an upsert is not taken for an insert', async () => {
  const { id, email } = await app.save(newUser());
  const names = await namesOf(async () => {
    await manager().update(User, id, { lastName: 'Bulk' });
    await manager().upsert(User, newUser({ id, email }), ['email']);
    await manager().delete(User, id);
  });
  expect(names).toEqual([]);
});

test('a TypeORM transaction that is undone has no events, in a command or not', async () => {
  const undone = () =>
    app.dataSource
      .transaction(async (inner) => {
        await inner.save(newUser());
        throw new Error('No.');
      })
      .catch(() => undefined);
  await undone();
  await app.command(undone);
  expect(await app.rows()).toEqual([]);
});

test("beside the app's own subscriber, each write is one event", async () => {
  const subscriber: EntitySubscriberInterface<User> = {
    listenTo: () => User,
    afterInsert: async (event) => {
      if (event.entity.lastName === 'Doe') await event.manager.save(newUser({ lastName: 'Twin' }));
    },
  };
  app.dataSource.subscribers.push(subscriber);
  const events = await eventsOf(() => app.save(newUser())).finally(() =>
    app.dataSource.subscribers.pop(),
  );
  expect(events.map(([, { entity }]) => entity.lastName)).toEqual(['Doe', 'Twin']);
});

test('a handler that keeps changing its entity is stopped', async () => {
  const { id } = await app.save(newUser());
  react = async () => (await app.db.load(User, id)).logins++;
  await expect(ways.Db.edit(User, id, (user) => user.logins++)).rejects.toThrow(
    'depth of 10: User updated (Early) -> User updated (Early) ->',
  );
});

test('an entity with no handler costs no statement, and SQLite keeps its fast path', async () => {
  await app.delivery.pause();
  expect(await app.writesOf(() => app.save(make(Track, { name: 'a' })))).toHaveLength(1);
  const { gate } = app.module.get(DbFactory).storeOf(app.module.get(Db));
  expect(gate?.prepared.isUsable).toBe(databaseKind === 'sqlite' ? true : undefined);
});

test('listeners are told the entities of each commit, and of no rollback', async () => {
  const user = await app.save(newUser());
  const groups = [make(Group, { name: 'a', rank: 1 })];
  await app.save(make(ApprovalList, { name: 'a', owner: user, groups }));
  const told: string[] = [];
  const stop = app.module.get(Commits).listen((changed) => {
    told.push(
      [...changed]
        .map(({ name }) => name)
        .sort()
        .join(),
    );
  });
  await app.save(note('a'), newUser());
  await app.command(() => manager().update(Note, { text: 'a' }, { text: 'b' }));
  await app.command(async () => {
    (await app.db.load(Group, groups[0].id, { relations: ['approvers'] })).approvers.push(user);
  });
  await manager().save(make(Track, { name: 'a' }));
  await manager().delete(Note, { text: 'b' });
  const fail = () =>
    manager()
      .save(note('c'))
      .then(() => Promise.reject(new Error('No.')));
  await expect(app.command(fail)).rejects.toThrow('No.');
  stop();
  await app.save(note('d'));
  expect(told).toEqual(['Note,User', 'Note', 'Group,User', 'Track', 'Note']);
});
