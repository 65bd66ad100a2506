import { getDataSourceToken, getRepositoryToken, TypeOrmModule } from '@nestjs/typeorm';
import { setTimeout as pause } from 'node:timers/promises';
import { Column, type DataSource, Entity, PrimaryGeneratedColumn, type Repository } from 'typeorm';
import { Transactions } from '../../libs/mediator/index.js';
import { type Db, DbModule, getDbToken, NoTransaction } from '../../libs/typeorm/index.js';
import { make, refusalOf, signal, TestCommand, useApp } from './app.js';
import { databaseKind } from './database.js';
import { entities, newUser, User } from './entities.js';

@Entity()
class Note {
  @PrimaryGeneratedColumn() id: number;
  @Column() text: string;
}
class Counter {
  logins: number;
  version: number;
}
class CreateUser extends TestCommand {
  email: string;
}
@NoTransaction()
class Import extends TestCommand {}

const notes = { name: 'notes', type: 'better-sqlite3', database: ':memory:' } as const;
const app = useApp({
  entities,
  dataSource: { poolSize: 2 } as object,
  imports: [
    TypeOrmModule.forRoot({ ...notes, entities: [Note], synchronize: true, timeout: 200 }),
    DbModule.forRoot({ dataSource: 'notes' }),
  ],
});
const users = () => app.module.get<Repository<User>>(getRepositoryToken(User));
const count = (lastName: string) => app.db.from(User).where({ lastName }).count();
const counter = async (id: number) =>
  (await app.db.from(User).where({ id }).projectTo(Counter).singleOrNull())!;
const times = <T>(length: number, run: (index: number) => Promise<T>) =>
  Promise.allSettled(Array.from({ length }, (_, index) => run(index)));
const reasons = (outcomes: PromiseSettledResult<unknown>[]) =>
  outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? [outcome.reason] : []));
const boom = new Error('boom');
const fail = (): never => {
  throw boom;
};
const onServers = databaseKind === 'sqlite' ? test.skip : test;

describe('concurrent commands', () => {
  test('of 20, the one that throws loses only its own writes', async () => {
    const outcomes = await times(20, (index) =>
      app.command(async () => {
        app.db.add(newUser({ lastName: 'Twenty', logins: index }));
        await app.db.flush();
        await pause(1);
        if (index === 7) fail();
      }),
    );
    expect(reasons(outcomes)).toEqual([boom]);
    expect(await count('Twenty')).toBe(19);
    expect(await users().existsBy({ lastName: 'Twenty', logins: 7 })).toBe(false);
  });

  test('10 that use repositories finish on a pool of 2, and each rolls back as a whole', async () => {
    const outcomes = await times(10, (index) =>
      app.command(async () => {
        const user = () => newUser({ lastName: `Pool${index % 2}` });
        await users().save(user());
        await app.dataSource.manager.insert(User, user());
        await app.dataSource.createQueryBuilder().insert().into(User).values(user()).execute();
        await app.dataSource.transaction((manager) => manager.save(user()));
        if (index % 2) fail();
      }),
    );
    expect(reasons(outcomes)).toEqual(Array(5).fill(boom));
    expect([await count('Pool0'), await count('Pool1')]).toEqual([20, 0]);
  });

  test('of two edits of one version, one is saved and the other is a 409', async () => {
    const { id } = await app.save(newUser());
    const outcomes = await times(2, (index) =>
      app.command(async () => ((await app.db.load(User, id, { version: 1 })).logins = index + 1)),
    );
    expect(reasons(outcomes).map((error) => error.getStatus())).toEqual([409]);
    expect((await counter(id)).version).toBe(2);
  });

  test('of two creates with one unique value, one gets a field error', async () => {
    const outcomes = await times(2, () =>
      app.command(() => app.db.add(newUser({ email: 'one@example.com' })), new CreateUser()),
    );
    expect(reasons(outcomes).map((error) => error.getResponse().errors)).toEqual([
      { email: ['Email is already taken.'] },
    ]);
  });

  test('200 that read, change and write one versioned row lose no update', async () => {
    const { id } = await app.save(newUser());
    const refused = reasons(
      await times(200, () => app.command(async () => (await app.db.load(User, id)).logins++)),
    );
    expect(refused.filter((error) => error.getStatus() !== 409)).toEqual([]);
    expect(await counter(id)).toEqual({
      logins: 200 - refused.length,
      version: 201 - refused.length,
    });
  });

  test('that lock the row, or read and then write, all succeed', async () => {
    const { id } = await app.save(newUser());
    const locking = () =>
      app.command(async () => (await app.db.load(User, id, { lock: true })).logins++);
    const patching = () =>
      app.module.get(Transactions).readThenWrite(
        TestCommand,
        () => app.query(() => counter(id)),
        ({ logins, version }) =>
          app.command(async () => ((await app.db.load(User, id, { version })).logins = logins + 1)),
      );
    expect(reasons(await times(40, (index) => (index % 2 ? locking() : patching())))).toEqual([]);
    expect((await counter(id)).logins).toBe(40);
  });

  onServers('that deadlock give one a 409', async () => {
    const rows = [await app.save(newUser()), await app.save(newUser())];
    const locked = [signal(), signal()];
    const outcomes = await times(2, (index) =>
      app.command(async () => {
        await app.db.load(User, rows[index].id, { lock: true });
        locked[index].send();
        await locked[1 - index];
        await app.db.load(User, rows[1 - index].id, { lock: true });
      }),
    );
    expect(reasons(outcomes).map((error) => error.getResponse().errors)).toEqual([
      { '': ['Another change got in the way. Try again.'] },
    ]);
  });

  test("other code neither sees a command's writes nor loses its own to the rollback", async () => {
    const [written, go] = [signal(), signal()];
    const command = app.command(async () => {
      await users().save(newUser({ lastName: 'Secret' }));
      written.send();
      await go;
      fail();
    });
    await written;
    const others = Promise.all([
      users().countBy({ lastName: 'Secret' }),
      app.query(() => count('Secret')),
      users().save(newUser({ lastName: 'Outsider' })),
      app.dataSource.transaction((manager) => manager.save(newUser({ lastName: 'Outsider' }))),
    ]);
    await pause(20);
    go.send();
    await expect(command).rejects.toBe(boom);
    expect((await others).slice(0, 2)).toEqual([0, 0]);
    expect(await count('Outsider')).toBe(2);
  });
});

describe('what joins a command', () => {
  test('an inner command and an inner query', async () => {
    const outer = app.command(async () => {
      await app.save(newUser({ lastName: 'Inner' }));
      expect(await app.query(() => count('Inner'))).toBe(1);
      fail();
    });
    await expect(outer).rejects.toBe(boom);
    expect(await count('Inner')).toBe(0);
  });

  test('a failed inner command undoes the whole, even if it is caught', async () => {
    const outer = app.command(async () => {
      await users().save(newUser({ lastName: 'Whole' }));
      await app.command(fail).catch(() => undefined);
    });
    await expect(outer).rejects.toBe(boom);
    expect(await count('Whole')).toBe(0);
  });

  test("TypeORM's own transaction is a savepoint, which may fail alone", async () => {
    await app.command(async () => {
      const { email } = await users().save(newUser({ lastName: 'Kept' }));
      const nested = app.dataSource.transaction(async (manager) => {
        await manager.save(newUser({ lastName: 'Undone' }));
        await manager.save(newUser({ email }));
      });
      await expect(nested).rejects.toMatchObject({ name: 'QueryFailedError' });
    });
    expect([await count('Kept'), await count('Undone')]).toEqual([1, 0]);
  });

  test('a swallowed database error never passes for a commit', async () => {
    const isSaved = await app
      .command(async () => {
        const { email } = await users().save(newUser({ lastName: 'Swallowed' }));
        await users()
          .insert(newUser({ email }))
          .catch(() => undefined);
      })
      .then(
        () => 1,
        () => 0,
      );
    expect(await count('Swallowed')).toBe(isSaved);
  });

  test('not work that outlives it', async () => {
    const ended = signal();
    let late!: Promise<unknown>;
    const command = app.command(async () => {
      await count('Late');
      late = ended.then(async () => {
        await users().save(newUser({ lastName: 'Late' }));
        await app.save(newUser({ lastName: 'Late' }));
        app.db.add(newUser());
      });
      fail();
    });
    await expect(command).rejects.toBe(boom);
    ended.send();
    await expect(late).rejects.toThrow('outside a command, or after its end');
    expect(await count('Late')).toBe(2);
  });

  test('an inner command that was not awaited goes on alone, and loses nothing', async () => {
    const { id } = await app.save(newUser());
    const [loaded, ended] = [signal(), signal()];
    let inner!: Promise<unknown>;
    await app.command(() => {
      inner = app.command(async () => {
        const user = await app.db.load(User, id);
        loaded.send();
        await ended;
        user.logins = 5;
      });
      return loaded;
    });
    ended.send();
    await inner;
    expect((await counter(id)).logins).toBe(5);
  });

  test('each named data source', async () => {
    const db = app.module.get<Db>(getDbToken('notes'));
    const both = (text: string, end: () => unknown) =>
      app.command(async () => {
        app.db.add(newUser({ lastName: text }));
        db.add(make(Note, { text }));
        await app.module
          .get<DataSource>(getDataSourceToken('notes'))
          .manager.insert(Note, { text });
        await db.flush();
        end();
      });
    await Promise.allSettled([both('Both', () => {}), both('Neither', fail)]);
    expect([await count('Both'), await count('Neither'), await db.from(Note).count()]).toEqual([
      1, 0, 2,
    ]);
  });
});

describe('outside a transaction', () => {
  test('a query opens none, and cannot write', async () => {
    expect(await app.allStatementsOf(() => app.query(() => count('Query')))).toHaveLength(1);
    const user = newUser({ lastName: 'Query' });
    const writes = [
      () => app.db.add(user),
      () => app.db.load(User, 1),
      () => users().save(user),
      () => app.dataSource.query('/* why */ delete from users'),
      () => app.save(user),
    ];
    for (const write of writes) {
      await expect(app.query<unknown>(write)).rejects.toThrow('A query must not');
      await expect(app.command(() => app.query<unknown>(write))).rejects.toThrow(
        'A query must not',
      );
    }
    expect(await count('Query')).toBe(0);
  });

  test('a tracked call throws', async () => {
    expect(() => app.db.add(newUser())).toThrow('db.add() was called outside a command');
    expect(() => app.db.remove(newUser())).toThrow('db.remove() was called outside a command');
    await expect(app.db.load(User, 1)).rejects.toThrow('db.load() was called outside a command');
    await expect(app.db.flush()).rejects.toThrow('db.flush() was called outside a command');
  });

  test('a command that opts out commits block by block', async () => {
    const step = (email: string) =>
      app.db.transaction(() => app.db.add(newUser({ lastName: 'Step', email })));
    const job = app.command(
      () => step('step@example.com').then(({ email }) => step(email)),
      new Import(),
    );
    expect((await refusalOf(job)).status).toBe(409);
    expect(await count('Step')).toBe(1);
  });

  test("ordinary code's transaction can use repositories and send commands", async () => {
    await app.dataSource.transaction(async (manager) => {
      await manager.count(User);
      await users().save(newUser({ lastName: 'Plain' }));
      await app.save(newUser({ lastName: 'Plain' }));
    });
    expect(await count('Plain')).toBe(2);
  });

  test('on SQLite, a statement that waits for its own open query runner fails with the fix', async () => {
    const source = app.module.get<DataSource>(getDataSourceToken('notes'));
    const runner = source.createQueryRunner();
    await runner.startTransaction();
    await runner.manager.insert(Note, { text: 'Abandoned' });
    await expect(source.manager.count(Note)).rejects.toThrow('use only queryRunner.manager');
    await runner.release();
    expect(await source.manager.countBy(Note, { text: 'Abandoned' })).toBe(0);
  });
});
