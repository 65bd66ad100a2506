import { Injectable } from '@nestjs/common';
import { type Command, CommandBus, type Query, QueryBus } from '@nestjs/cqrs';
import { AsyncValue, type Class, isClass, SetupError, traced } from '../common/index.js';
import { shapeOf } from '../fields/index.js';
import { type Handler, missingHandler, Participants } from './participants.js';
import { promiseOf } from './promises.js';
import { RequestScope } from './request-scope.js';

/** What handling a message gives. */
export type ResultOf<Message> =
  Message extends Query<infer Result>
    ? Result
    : Message extends Command<infer Result>
      ? Result
      : unknown;

/** The data fields of a message. */
export type FieldsOf<Message> = {
  [
    Key in keyof Message as Key extends string
      ? Message[Key] extends (...args: never[]) => unknown
        ? never
        : Key
      : never
  ]?: Message[Key];
};

interface Capture {
  readonly type: Class;
  result?: Promise<unknown>;
}

type Step = (message: object) => Promise<unknown>;

/** Sends a query or a command through the behaviours to its handler. */
@Injectable()
export class Mediator {
  private readonly pipelines = new Map<Class, Step>();
  private readonly captures = new AsyncValue<Capture>();
  private busesAreReady = false;

  /** @internal */
  constructor(
    private readonly participants: Participants,
    private readonly scope: RequestScope,
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
  ) {}

  /**
   * Builds the message from its fields, which keep their defaults if left out, and sends it.
   * @example
   * const user = await mediator.send(UserDetailsQuery, { id: 1 });
   */
  send<Message extends object>(
    type: new () => Message,
    fields?: NoInfer<FieldsOf<Message>>,
  ): Promise<ResultOf<Message>>;
  /** Sends a message. */
  send<Message extends object>(message: Message): Promise<ResultOf<Message>>;
  send(given: object, fields: object = {}): Promise<unknown> {
    return promiseOf(() => {
      const message = isClass(given) ? build(given, fields) : given;
      const type = message.constructor as Class;
      const pipeline = this.pipelineOf(type);
      const result = traced('message', type.name, () => this.scope.ensure(() => pipeline(message)));
      const capture = this.captures.get();
      if (capture && !capture.result && message instanceof capture.type) capture.result = result;
      return result;
    });
  }

  /**
   * Runs `work`, and also gives the result of the first message of that type that it sent.
   * @internal
   */
  async capture(
    type: Class,
    work: () => Promise<unknown>,
  ): Promise<{ outcome: unknown; result?: { value: unknown } }> {
    const capture: Capture = { type };
    const outcome = await this.captures.run(capture, work);
    // If sending failed, `work` has dealt with that.
    const result = await capture.result?.then(
      (value) => ({ value }),
      () => undefined,
    );
    return { outcome, result };
  }

  /** @internal */
  onModuleInit(): void {
    this.participants.load();
  }

  /** @internal */
  onApplicationBootstrap(): void {
    // The buses learn their handlers in this same phase, and a global module's hook may run first.
    setImmediate(() => (this.busesAreReady = true));
  }

  private pipelineOf(type: Class): Step {
    let pipeline = this.pipelines.get(type);
    if (pipeline) return pipeline;
    const handler = this.participants.handlerOf(type);
    if (!handler) throw new SetupError(missingHandler(type));
    pipeline = this.participants.behaviorsOf(type).reduceRight<Step>(
      (next, behavior) => (message) => {
        const { instance } = behavior;
        const proceed = (): Promise<unknown> => next(message);
        return instance
          ? promiseOf(() => instance.handle(message, proceed))
          : behavior.resolve().then((scoped) => scoped.handle(message, proceed));
      },
      (message) => promiseOf(() => this.dispatch(message, handler)),
    );
    this.pipelines.set(type, pipeline);
    return pipeline;
  }

  private dispatch(message: object, handler: Handler): Promise<unknown> {
    const bus = handler.kind === 'command' ? this.commands : this.queries;
    const isOnBus = this.busesAreReady && handler.instance instanceof handler.type;
    if (isOnBus) return (bus as CommandBus).execute(message);
    // A bus knows no stand-in that a test provides, and would give a request-scoped handler its
    // own context in place of the request.
    void (bus as CommandBus).publisher.publish(message);
    return handler.resolve().then((instance) => instance.execute(message));
  }
}

function build(type: Class, fields: object): object {
  const message = shapeOf(type).create();
  for (const [name, value] of Object.entries(fields)) {
    if (value !== undefined && name !== '__proto__') message[name] = value;
  }
  return message;
}
