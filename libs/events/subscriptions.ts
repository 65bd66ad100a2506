import { Injectable } from '@nestjs/common';
import { type Class, describeClass, isClass, isEntity, SetupError } from '../common/index.js';
import { type Provided, RequestScope } from '../mediator/index.js';
import { RowChange } from '../typeorm/index.js';
import { type Declaration, declarationsOf, type Handler } from './decorators.js';
import { EntityEvent } from './entity-events.js';
import { problemOf } from './options.js';
import { MAX_NAME_LENGTH } from './storage/migration.js';
import { OutboxTable, routeOf } from './storage/outbox-table.js';
import { ClassTopic } from './topics/class-topic.js';
import { EntityTopic } from './topics/entity-topic.js';
import type { StoredForm, Topic } from './topics/topic.js';

/** One handler's interest in one topic. */
export interface Subscription extends Declaration {
  readonly name: string;
  readonly handler: Provided<Handler>;
  readonly topic: Topic;
}

/** The way from a stored letter to its handler. */
export interface Route {
  readonly subscription: Subscription;
  readonly form: StoredForm;
}

/** Finds the app's handlers, and checks them. */
@Injectable()
export class Subscriptions {
  /** By `routeOf()`, for each name and version that a letter may have. */
  readonly routes = new Map<string, Route>();
  private readonly all: Subscription[] = [];
  private readonly byKind = new Map<object, Subscription[]>();
  private isLoaded = false;

  constructor(
    private readonly scope: RequestScope,
    private readonly table: OutboxTable,
  ) {}

  load(): void {
    if (this.isLoaded) return;
    const problems: string[] = [];
    for (const handler of this.scope.find<Handler>((type) => declarationsOf(type).length > 0)) {
      for (const declaration of declarationsOf(handler.type)) {
        try {
          this.add(handler, declaration);
        } catch (error) {
          if (!(error instanceof SetupError)) throw error;
          problems.push(`The event handler ${describeClass(handler.type)}: ${error.message}`);
        }
      }
    }
    SetupError.throwIfAny(problems);
    this.isLoaded = true;
  }

  /** Those that an event, or a change to a row, may concern. */
  of(raised: object): readonly Subscription[] {
    if (!this.isLoaded) {
      throw new SetupError(
        'An event was raised before the app had started. Call app.init() first.',
      );
    }
    const kind = raised instanceof RowChange ? raised.table : raised.constructor;
    let found = this.byKind.get(kind);
    if (!found) this.byKind.set(kind, (found = this.all.filter(({ topic }) => topic.covers(kind))));
    return found;
  }

  private add(handler: Provided<Handler>, declaration: Declaration): void {
    if (typeof (handler.instance ?? (handler.type.prototype as Handler)).handle !== 'function') {
      throw new SetupError('It needs a method handle(event).');
    }
    for (const option of ['attempts', 'timeout'] as const) {
      const problem = declaration[option] !== undefined && problemOf(option, declaration[option]);
      if (problem) throw new SetupError(`Its option ${option} ${problem}`);
    }
    const { source, name = handler.type.name } = declaration;
    const subscription = { ...declaration, name, handler, topic: this.topicOf(source) };
    this.all.push(subscription);
    if (!declaration.isAfterCommit) return;
    for (const form of subscription.topic.forms()) this.addRoutes({ subscription, form });
  }

  private topicOf(source: Declaration['source']): Topic {
    const type: unknown = source instanceof EntityEvent ? source.entity : source;
    if (!isClass(type)) {
      throw new SetupError(
        `It listens to ${String(type)}, which is no class. If files import each other, move that class to a file of its own.`,
      );
    }
    if (source instanceof EntityEvent) return new EntityTopic(source, this.table.store);
    if (!isEntity(type.prototype as object)) return new ClassTopic(type);
    throw new SetupError(
      `${type.name} is an entity. Listen to entityInserted(${type.name}) or another entity event.`,
    );
  }

  private addRoutes(route: Route): void {
    const { subscription, form } = route;
    for (const event of checked([form.name, ...form.formerly])) {
      for (const handler of checked([subscription.name, ...(subscription.formerly ?? [])])) {
        for (let version = 1; version <= form.version; version++) {
          const key = routeOf({ event, version, handler });
          const rival: Class | undefined = this.routes.get(key)?.subscription.handler.type;
          if (rival) {
            throw new SetupError(
              `${describeClass(rival)} already takes the stored event "${event}" as "${handler}". ` +
                "Tell them apart with @AfterCommit(event, { name: '...' }) or @DomainEvent('...').",
            );
          }
          this.routes.set(key, route);
        }
      }
    }
  }
}

function checked(names: readonly unknown[]): Set<string> {
  for (const name of names) {
    if (typeof name === 'string' && name.length > 0 && name.length <= MAX_NAME_LENGTH) continue;
    throw new SetupError(
      `${JSON.stringify(name)} cannot be a stored name. Give 1 to ${MAX_NAME_LENGTH} characters.`,
    );
  }
  return new Set(names as string[]);
}
