import { Injectable } from '@nestjs/common';
import {
  type Class,
  describeClass,
  isClass,
  isSubclass,
  lineageOf,
  SetupError,
} from '../common/index.js';
import {
  behaviorOptionsOf,
  isValidator,
  type MessageBehavior,
  type MessageValidator,
  validatedMessageOf,
} from './decorators.js';
import { handledBy, type MessageKind } from './handler-metadata.js';
import { type Provided, RequestScope } from './request-scope.js';

export interface Handler extends Provided<{ execute(message: object): unknown }> {
  readonly kind: MessageKind;
}

interface Found {
  readonly handlers: Map<object, Handler[]>;
  readonly validators: Map<object | undefined, Provided<MessageValidator>[]>;
  readonly behaviors: Provided<MessageBehavior>[];
}

/** The app's handlers, validators and behaviours, by the messages that they serve. */
@Injectable()
export class Participants {
  private found?: Found;

  constructor(private readonly scope: RequestScope) {}

  /** The message's own handler, or else that of its nearest base. */
  handlerOf(message: Class): Handler | undefined {
    return nearest(message, this.load().handlers)[0];
  }

  validatorsOf(message: Class): Provided<MessageValidator>[] {
    return nearest(message, this.load().validators);
  }

  /** Outermost first. */
  behaviorsOf(message: Class): Provided<MessageBehavior>[] {
    return this.load().behaviors.filter(({ type }) => {
      const served = behaviorOptionsOf(type)?.for;
      return !served || [served].flat().some((base) => isSubclass(message, base));
    });
  }

  /** Finds them once, and fails on a developer's mistake. */
  load(): Found {
    if (this.found) return this.found;
    const found: Found = { handlers: new Map(), validators: new Map(), behaviors: [] };
    const problems: string[] = [];
    const requireMethod = ({ type, instance }: Provided<object>, name: string): void => {
      if (name in (instance ?? (type.prototype as object))) return;
      problems.push(`${describeClass(type)} has no "${name}" method. Add one.`);
    };
    type Executor = NonNullable<Handler['instance']>;
    for (const provided of this.scope.find<Executor>((type) => Boolean(handledBy(type)))) {
      const { kind, message } = handledBy(provided.type)!;
      append(found.handlers, message, { ...provided, kind });
      requireMethod(provided, 'execute');
    }
    for (const provided of this.scope.find<MessageValidator>(isValidator)) {
      const message = validatedMessageOf(provided.type);
      append(found.validators, message, provided);
      requireMethod(provided, 'validate');
      if (!isClass(message)) {
        problems.push(
          `${describeClass(provided.type)} names no message. Write @Validator(Message).`,
        );
      }
    }
    found.behaviors.push(...this.scope.find<MessageBehavior>((type) => !!behaviorOptionsOf(type)));
    found.behaviors.forEach((provided) => requireMethod(provided, 'handle'));
    found.behaviors.sort((a, b) => orderOf(a) - orderOf(b));
    for (const [message, handlers] of found.handlers) {
      if (handlers.length === 1) continue;
      const names = handlers.map(({ type }) => describeClass(type)).join(' and ');
      problems.push(
        `${describeClass(message as Class)} has ${handlers.length} handlers: ${names}. Keep one.`,
      );
    }
    SetupError.throwIfAny(problems);
    return (this.found = found);
  }
}

export function missingHandler(message: Class, kind?: MessageKind): string {
  const decorators = { command: ['Command'], query: ['Query'], any: ['Query', 'Command'] };
  const fix = decorators[kind ?? 'any'].map((name) => `@${name}Handler(${message.name})`);
  return `${describeClass(message)} has no handler. Export a class with ${fix.join(' or ')} from its folder.`;
}

function orderOf({ type }: Provided<object>): number {
  return behaviorOptionsOf(type)?.order ?? 0;
}

function append<K, V>(groups: Map<K, V[]>, key: K, value: V): void {
  groups.set(key, [...(groups.get(key) ?? []), value]);
}

function nearest<T>(message: Class, groups: Map<object | undefined, T[]>): T[] {
  return groups.get(lineageOf(message).find((type) => groups.has(type))) ?? [];
}
