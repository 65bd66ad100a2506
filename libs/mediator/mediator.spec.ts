import { Inject, Injectable, type ModuleMetadata } from '@nestjs/common';
import { Command, CommandBus, CommandHandler, CqrsModule, Query, QueryHandler } from '@nestjs/cqrs';
import { Test } from '@nestjs/testing';
import { Type } from 'class-transformer';
import * as v from 'class-validator';
import { Display } from '../fields/index.js';
import {
  Behavior,
  Errors,
  Mediator,
  MediatorModule,
  ValidationException,
  Validator,
} from './index.js';

class Greet extends Query<string> {
  @v.Length(1, 5) name = 'you';
}
class Rename extends Command<number> {
  @v.IsInt() id: number;
}

@QueryHandler(Greet)
class GreetHandler {
  async execute({ name }: Greet) {
    return `Hello, ${name}`;
  }
}

@CommandHandler(Rename)
class RenameHandler {
  async execute({ id }: Rename) {
    return id;
  }
}

async function start(
  providers: ModuleMetadata['providers'],
  imports: ModuleMetadata['imports'] = [],
) {
  const module = await Test.createTestingModule({
    imports: [MediatorModule, ...imports],
    providers,
  }).compile();
  await module.init();
  await new Promise(setImmediate);
  return { module, mediator: module.get(Mediator) };
}

const errorsOf = (sent: Promise<unknown>) =>
  sent.then(
    () => ({}),
    (error: ValidationException) => error.errors,
  );

it('sends a message, or builds it over its defaults', async () => {
  const { mediator } = await start([GreetHandler]);
  expect(await mediator.send(new Greet())).toBe('Hello, you');
  expect(await mediator.send(Greet, { name: 'Ada' })).toBe('Hello, Ada');
  expect(await mediator.send(Greet, { name: undefined })).toBe('Hello, you');
});

it('runs before the app is initialised', async () => {
  const module = await Test.createTestingModule({
    imports: [MediatorModule],
    providers: [GreetHandler],
  }).compile();
  expect(await module.get(Mediator).send(Greet)).toBe('Hello, you');
});

it("sends existing plain messages, through the app's own bus", async () => {
  class Ship {
    constructor(readonly order: { id: number }) {}
  }
  @CommandHandler(Ship)
  class ShipHandler {
    async execute({ order }: Ship) {
      return order.id;
    }
  }
  @Injectable()
  class Watcher {
    readonly seen: unknown[] = [];
    constructor(bus: CommandBus) {
      bus.subscribe((command) => this.seen.push(command));
    }
  }
  const { mediator, module } = await start([ShipHandler, Watcher], [CqrsModule.forRoot()]);
  const command = new Ship({ id: 3 });
  expect(await mediator.send(command)).toBe(3);
  expect(module.get(Watcher).seen).toEqual([command]);
});

it('runs behaviours in order, around validation, for the messages that they name', async () => {
  const log: string[] = [];
  const tracing = (name: string, options: object) => {
    @Behavior(options)
    class Trace {
      async handle(_message: object, next: () => Promise<unknown>) {
        log.push(name);
        return `${name}(${await next()})`;
      }
    }
    return Trace;
  };
  const behaviors = [
    tracing('late', { order: 3000 }),
    tracing('commands', { for: Command }),
    tracing('early', { order: -1 }),
  ];
  const { mediator } = await start([GreetHandler, RenameHandler, ...behaviors]);
  expect(await mediator.send(Rename, { id: 1 })).toBe('early(commands(late(1)))');
  log.length = 0;
  await expect(mediator.send(Greet, { name: '' })).rejects.toBeInstanceOf(ValidationException);
  expect(log).toEqual(['early']);
});

it("gives a subclass its base's handler and validator, unless it has its own", async () => {
  class Inherits extends Greet {}
  class Own extends Greet {}
  @QueryHandler(Own)
  class OwnHandler {
    async execute() {
      return 'own';
    }
  }
  @Validator(Greet)
  class NoRoot {
    constructor(@Inject('RESERVED') private readonly reserved: string) {}
    async validate({ name }: Greet, errors: Errors<Greet>) {
      if (name === this.reserved) errors.add('name', 'Reserved.');
    }
  }
  @Validator(Own)
  class Anything {
    validate() {}
  }
  const { mediator } = await start([
    GreetHandler,
    OwnHandler,
    NoRoot,
    Anything,
    { provide: 'RESERVED', useValue: 'root' },
  ]);
  expect(await mediator.send(Inherits)).toBe('Hello, you');
  expect(await errorsOf(mediator.send(Inherits, { name: 'root' }))).toEqual({
    name: ['Reserved.'],
  });
  expect(await mediator.send(Own, { name: 'root' })).toBe('own');
});

it('keeps apart messages and handlers that share their names', async () => {
  const sliceOf = (answer: number) => {
    class Model extends Query<number> {}
    @QueryHandler(Model)
    class Handler {
      async execute() {
        return answer;
      }
    }
    return { Model, Handler };
  };
  const [a, b] = [sliceOf(1), sliceOf(2)];
  const { mediator } = await start([a.Handler, b.Handler]);
  expect([await mediator.send(a.Model), await mediator.send(b.Model)]).toEqual([1, 2]);
});

it("sends to a test's stand-in for a handler", async () => {
  const { mediator } = await start([
    { provide: GreetHandler, useValue: { execute: () => 'stand-in' } },
  ]);
  expect(await mediator.send(Greet)).toBe('stand-in');
});

it('names the fix for a message with no handler', async () => {
  await expect((await start([])).mediator.send(Greet)).rejects.toThrow(
    /Greet has no handler.*@QueryHandler\(Greet\)/,
  );
});

describe('rules', () => {
  @v.ValidatorConstraint({ name: 'isFree', async: true })
  class IsFree {
    async validate(value: string) {
      return value !== 'taken';
    }
    defaultMessage() {
      return '$property "$value" is in use';
    }
  }
  class Group {
    @v.Length(1, 5) name: string;
  }
  class Save extends Command<void> {
    @Display({ label: 'Given name' }) @v.IsString() @v.Length(2, 5) firstName = 'Ada';
    @v.Validate(IsFree) login = 'free';
    @v.Min(1, { message: '$property needs $constraint1, not $value.' }) seats = 1;
    @v.IsNumber({ maxDecimalPlaces: 2 }) rate = 1;
    @v.ValidateIf((save: Save) => save.seats > 5) @v.IsNotEmpty() reason?: string;
    @Type(() => Group) groups: Group[] = [];
  }
  @CommandHandler(Save)
  class SaveHandler {
    async execute() {}
  }

  it.each<[object, object]>([
    [{}, {}],
    [{ firstName: '' }, { firstName: ['Given name is required.'] }],
    [{ firstName: 'A' }, { firstName: ['Given name must have at least 2 characters.'] }],
    [{ firstName: 'Adelaide' }, { firstName: ['Given name must have at most 5 characters.'] }],
    [{ firstName: 5 }, { firstName: ['Given name must be text.'] }],
    [{ login: 'taken' }, { login: ['Login "taken" is in use.'] }],
    [{ seats: 0 }, { seats: ['Seats needs 1, not 0.'] }],
    [{ rate: 1e-7 }, { rate: ['Rate must have at most 2 decimals.'] }],
    [{ seats: 6 }, { reason: ['Reason is required.'] }],
    [
      { groups: [{ name: 'ok' }, {}, null] },
      { 'groups[1].name': ['Name is required.'], 'groups[2]': ['Groups is required.'] },
    ],
  ])('give %j the errors %j', async (fields, expected) => {
    const { mediator } = await start([SaveHandler]);
    expect(await errorsOf(mediator.send(Save, fields))).toEqual(expected);
  });
});
