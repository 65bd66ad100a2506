import { Inject, Injectable, Scope } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { Command, CommandHandler, EventsHandler, ofType, Saga } from '@nestjs/cqrs';
import fc from 'fast-check';
import { setTimeout } from 'node:timers/promises';
import { map, type Observable } from 'rxjs';
import {
  AfterCommit,
  BeforeCommit,
  type DeliveryContext,
  DomainEvent,
  type EventContext,
  Events,
} from '../../libs/events/index.js';
import { readPayload, writePayload } from '../../libs/events/storage/payload.js';
import { RequestScope } from '../../libs/mediator/index.js';
import { Db } from '../../libs/typeorm/index.js';
import { eventually } from '../support/eventually.js';
import { signal } from './app.js';
import { databaseKind } from './database.js';
import { Note, note, useEventsApp } from './events-app.js';

@DomainEvent('things.happened')
class Happened {
  constructor(
    readonly text: string,
    readonly data?: unknown,
  ) {}
}

@DomainEvent('things.happened-badly')
class HappenedBadly extends Happened {}
class Unnamed extends Happened {}

class Ping {
  constructor(readonly left: number) {}
}
class Pong extends Ping {}
class Announced {
  constructor(readonly text: string) {}
}
class Scoped {}
class Unheard {}

type Hook = (event: Happened, context: DeliveryContext) => unknown;
let before: ((event: Happened, context: EventContext) => unknown) | undefined;
let after: Hook | undefined;
let seen: unknown[];

@BeforeCommit(Happened)
class Early {
  async handle(event: Happened, context: EventContext) {
    await before?.(event, context);
  }
}

@AfterCommit(Happened)
class Late {
  constructor(private readonly db: Db) {}

  async handle(event: Happened, context: DeliveryContext) {
    await after?.(event, context);
    this.db.add(note(`late ${event.text}`));
  }
}

@AfterCommit(Happened, { when: ({ text }) => text.startsWith('big') })
class Picky {
  constructor(private readonly db: Db) {}

  handle(event: Happened, { id }: DeliveryContext) {
    seen.push(id);
    this.db.add(note(`picky ${event.text}`));
  }
}

@BeforeCommit(Ping, { when: ({ left }) => left > 0 })
class Rally {
  constructor(
    private readonly db: Db,
    private readonly events: Events,
  ) {}

  handle(event: Ping) {
    this.db.add(note(`rally ${event.left}`));
    this.events.raise(new (event instanceof Pong ? Ping : Pong)(event.left - 1));
  }
}

@BeforeCommit(Scoped)
@AfterCommit(Scoped)
@Injectable({ scope: Scope.REQUEST })
class PerRequest {
  constructor(@Inject(REQUEST) private readonly request: { user?: string }) {}

  handle() {
    seen.push(this.request.user);
  }
}

class Applaud extends Command<void> {}

@CommandHandler(Applaud)
class ApplaudHandler {
  async execute() {
    seen.push('saga');
  }
}

@EventsHandler(Announced)
class BusListener {
  constructor(private readonly db: Db) {}

  @Saga()
  applaud = (events: Observable<object>) =>
    events.pipe(
      ofType(Announced),
      map(() => new Applaud()),
    );

  async handle({ text }: Announced) {
    seen.push(`${text} with ${await this.db.from(Note).count()} note`);
  }
}

const app = useEventsApp([Early, Late, Picky, Rally, PerRequest, BusListener, ApplaudHandler], {
  retryDelay: 60_000,
  maxDepth: 4,
});

beforeEach(() => {
  [before, after, seen] = [undefined, undefined, []];
});

describe('raising', () => {
  test('a rolled-back command delivers nothing', async () => {
    const failing = app.command(async () => {
      app.events.raise(new Happened('big'));
      app.events.raise(new Announced('no'));
      await app.command(() => app.events.raise(new Happened('inner')));
      throw new Error('No.');
    });
    await expect(failing).rejects.toThrow('No.');
    await app.delivery.settle();
    expect([await app.rows(), await app.notes(), seen]).toEqual([[], [], []]);
  });

  test('what was raised in a savepoint that is undone is dropped', async () => {
    await app.command(async () => {
      app.events.raise(new Happened('first'));
      const undone = app.dataSource.transaction(async () => {
        app.events.raise(new Happened('undone'));
        throw new Error('No.');
      });
      await expect(undone).rejects.toThrow('No.');
      await app.dataSource.transaction(async () => app.events.raise(new Happened('kept')));
    });
    await app.delivery.settle();
    expect(await app.notes()).toEqual(['late first', 'late kept']);
  });

  test('outside a command, in a query, or with no class, it throws', async () => {
    expect(() => app.events.raise(new Happened('a'))).toThrow(/outside a command.*db.transaction/);
    await expect(app.query(() => app.events.raise(new Happened('a')))).rejects.toThrow(
      'A query must not raise an event, such as Happened',
    );
    for (const wrong of [Happened, { text: 'a' }, undefined]) {
      await expect(app.raise(wrong!)).rejects.toThrow('takes an instance of an event class');
    }
  });

  test('work that outlives its command either has its event delivered or is refused', async () => {
    const raised: string[] = [];
    await app.command(() => {
      void (async () => {
        for (let step = 0; step < 300; step++) {
          app.events.raise(new Announced(String(step)));
          raised.push(String(step));
          for (let turn = 0; turn < 5; turn++) await Promise.resolve();
        }
      })().catch(() => undefined);
    });
    await eventually(async () => expect(seen).toHaveLength(raised.length * 2));
  });

  test('an event with no handler sends no statement', async () => {
    await app.delivery.pause();
    expect(await app.allStatementsOf(() => app.raise(new Unheard()))).toEqual([]);
  });

  test('events reach the EventBus and its sagas after the commit', async () => {
    await app.command(async () => {
      app.events.raise(new Announced('done'));
      await setTimeout(5);
      expect(seen).toEqual([]);
      app.db.add(note('a'));
    });
    await eventually(async () => expect([...seen].sort()).toEqual(['done with 1 note', 'saga']));
  });
});

describe('before commit', () => {
  test('a handler sees what the command saved, and its error undoes everything', async () => {
    before = async () => {
      seen.push(await app.db.from(Note).count());
      app.db.add(note('early'));
      await app.db.flush();
      throw new Error('Refused.');
    };
    const failing = app.command(() => {
      app.db.add(note('own'));
      app.events.raise(new Happened('a'));
    });
    await expect(failing).rejects.toThrow('Refused.');
    expect([seen, await app.notes(), await app.rows()]).toEqual([[1], [], []]);
  });

  test('handlers may raise more, up to the depth', async () => {
    await app.raise(new Ping(4));
    expect(await app.notes()).toEqual(['rally 1', 'rally 2', 'rally 3', 'rally 4']);
  });

  test('an endless chain stops, and the error shows it', async () => {
    await expect(app.raise(new Ping(Infinity))).rejects.toThrow(
      'at a depth of 4: Ping (Rally) -> Pong (Rally) -> Ping (Rally) -> Pong (Rally) -> Ping (Rally).',
    );
    expect(await app.notes()).toEqual([]);
  });

  test('a handler may send a command, whose events join in', async () => {
    before = ({ text }) => text === 'outer' && app.raise(new Happened('inner'));
    await app.raise(new Happened('outer'));
    await app.delivery.settle();
    expect(await app.notes()).toEqual(['late inner', 'late outer']);
  });

  test('a request-scoped handler has the request before the commit, and none after it', async () => {
    await app.module.get(RequestScope).run({ user: 'ann' }, () => app.raise(new Scoped()));
    await app.delivery.settle();
    expect(seen).toEqual(['ann', undefined]);
  });
});

describe('after commit', () => {
  test('each handler whose condition holds gets the event, under one id', async () => {
    before = after = ({ text }, { id }) => text === 'big' && seen.push(id);
    await app.raise(new Happened('big'), new Happened('small'));
    await app.delivery.settle();
    expect(await app.notes()).toEqual(['late big', 'late small', 'picky big']);
    expect(seen).toEqual(Array(3).fill(seen[0]));
    expect(seen[0]).toMatch(/^[\da-f-]{36}$/);
  });

  test('published twice, the first error is seen and the second event is handled', async () => {
    after = async ({ text }) => {
      app.db.add(note(`half ${text}`));
      await app.db.flush();
      if (text === 'big 1') throw new Error('The first time.');
    };
    await app.raise(new Happened('big 1'));
    await app.raise(new Happened('2'));
    await expect(app.delivery.settle()).rejects.toThrow('The first time.');
    expect(await app.notes()).toEqual(['half 2', 'late 2', 'picky big 1']);
    const [failed] = await app.rows();
    expect(failed).toMatchObject({ state: 'pending', attempts: 1, handler_name: 'Late' });
    expect(failed.last_error).toContain('The first time.');
    expect(Number(failed.due_at)).toBeGreaterThan(Date.now() + 30_000);
    await app.delivery.settle();
  });

  test('waiting covers the events that handlers raise through commands', async () => {
    after = ({ text }) => text.length < 5 && app.raise(new Happened(`${text}+`));
    await app.raise(new Happened('a'));
    await app.delivery.settle();
    expect(await app.notes()).toHaveLength(5);
  });

  test('a backlog of several pages is handled, each event once', async () => {
    const texts = Array.from({ length: 130 }, (_, index) => String(index));
    await app.raise(...texts.map((text) => new Happened(text)));
    await app.delivery.settle();
    expect(await app.notes()).toEqual(texts.map((text) => `late ${text}`).sort());
  });

  test('a subclass comes back as itself, if it has a name', async () => {
    after = (event) => seen.push(event);
    await app.raise(new HappenedBadly('a'));
    await app.delivery.settle();
    expect(seen).toStrictEqual([new HappenedBadly('a')]);
    await expect(app.raise(new Unnamed('a'))).rejects.toThrow(
      /Unnamed extends Happened.*@DomainEvent/,
    );
  });

  test('a handler that has only read does not hold up commands', async () => {
    const [started, mailed] = [signal(), signal()];
    after = async () => {
      await app.db.from(Note).count();
      await app.dataSource.manager.find(Note);
      await app.query(() => app.db.from(Note).exists());
      started.send();
      await mailed;
    };
    await app.raise(new Happened('slow'));
    await started;
    await app.save(note('meanwhile'));
    mailed.send();
    await app.delivery.settle();
    expect(await app.notes()).toEqual(['late slow', 'meanwhile']);
  });

  test('handlers that change one row lose no change', async () => {
    const { id } = await app.save(note(''));
    after = async () => {
      const shared = await app.db.load(Note, id, { lock: databaseKind !== 'sqlite' });
      await setTimeout(2);
      shared.text += 'x';
    };
    await app.raise(...Array.from({ length: 10 }, () => new Happened('a')));
    await app.delivery.settle();
    expect(await app.notes()).toContain('x'.repeat(10));
  });
});

describe('payloads', () => {
  test('dates, big integers, bytes and odd texts come back as they were', async () => {
    const data = {
      at: new Date('2024-03-01T10:00:00.123Z'),
      id: 9007199254740993n,
      text: "\0 \ud800 🙂 ' ? $1 \\",
      long: 'é'.repeat(100_000),
      bytes: Buffer.from([0, 255]),
      nested: [new Map([[1n, new Set([NaN])]]), undefined, { $date: 'no' }],
    };
    after = (event) => seen.push(event.data);
    await app.raise(new Happened('a', data));
    await app.delivery.settle();
    expect(seen).toEqual([data]);
  });

  test('any plain value does', () => {
    const key = fc.oneof(fc.string(), fc.constantFrom('$date', '$$', '$', '$set', '__proto__'));
    const all = { withBigInt: true, withDate: true, withMap: true, withSet: true, key };
    const check = fc.property(fc.dictionary(key, fc.anything(all)), (data) => {
      expect(fc.stringify(readPayload(writePayload(data, 'Event')))).toBe(
        fc.stringify({ ...data }),
      );
    });
    fc.assert(check, { seed: 7, numRuns: 300 });
  });

  const loop: unknown[] = [];
  loop.push(loop);
  test.each([
    [{ note: note('a') }, 'Happened.data.note is an entity'],
    [[new URL('https://example.com')], 'Happened.data[0] is a URL, with methods'],
    [() => 1, 'Happened.data is a function'],
    [loop, 'Happened.data[0] is an object that holds itself'],
  ])('what would not come back fails the command: %#', async (data, message) => {
    await expect(app.raise(new Happened('a', data))).rejects.toThrow(message);
  });
});
