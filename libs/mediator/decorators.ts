import { Injectable, type InjectableOptions } from '@nestjs/common';
import type { AbstractClass } from '../common/index.js';
import type { Errors } from './errors.js';

/** What a `@Behavior()` class implements. */
export interface MessageBehavior<Message = object> {
  handle(message: Message, next: () => Promise<unknown>): unknown;
}

/** What a `@Validator()` class implements. */
export interface MessageValidator<Message = object> {
  validate(message: Message, errors: Errors<Message>): void | Promise<void>;
}

export interface BehaviorOptions extends InjectableOptions {
  /**
   * Lower runs first. The transaction opens at 1000, and validation runs at 2000.
   * @default 0
   */
  order?: number;
  /** The message classes that it serves, with their subclasses. By default, all. */
  for?: AbstractClass | readonly AbstractClass[];
}

export const UNIT_OF_WORK_ORDER = 1000;
export const VALIDATION_ORDER = 2000;

const behaviors = new WeakMap<object, BehaviorOptions>();
const validators = new WeakMap<object, AbstractClass>();

/**
 * Wraps the handling of messages.
 * @example
 * \@Behavior({ for: Command })
 * export class Audit {
 *   async handle(message: object, next: () => Promise<unknown>) {
 *     const result = await next();
 *     Logger.log(message.constructor.name);
 *     return result;
 *   }
 * }
 */
export function Behavior(options: BehaviorOptions = {}): ClassDecorator {
  return (target) => {
    behaviors.set(target, options);
    makeInjectable(target, options);
  };
}

/**
 * Checks a message once its decorators' rules have passed, inside the command's transaction.
 * @example
 * \@Validator(RenameCommand)
 * export class RenameValidator {
 *   validate({ name }: RenameCommand, errors: Errors<RenameCommand>) {
 *     if (name === 'admin') errors.add('name', 'This name is reserved.');
 *   }
 * }
 */
export function Validator(message: AbstractClass, options: InjectableOptions = {}): ClassDecorator {
  return (target) => {
    validators.set(target, message);
    makeInjectable(target, options);
  };
}

function makeInjectable(target: Parameters<ClassDecorator>[0], options: InjectableOptions): void {
  // Without a scope, leave alone the one that an `@Injectable()` beside it may have set.
  const { scope, durable } = options;
  if (scope !== undefined) Injectable({ scope, durable })(target);
}

export function behaviorOptionsOf(type: object): BehaviorOptions | undefined {
  return behaviors.get(type);
}

export function isValidator(type: object): boolean {
  return validators.has(type);
}

export function validatedMessageOf(type: object): AbstractClass | undefined {
  return validators.get(type);
}
