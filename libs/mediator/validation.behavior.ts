import { type Class, traced } from '../common/index.js';
import {
  Behavior,
  type MessageBehavior,
  type MessageValidator,
  VALIDATION_ORDER,
} from './decorators.js';
import { Errors, ValidationException } from './errors.js';
import { Participants } from './participants.js';
import type { Provided } from './request-scope.js';
import { RuleChecker } from './rule-checker.js';

@Behavior({ order: VALIDATION_ORDER })
export class ValidationBehavior implements MessageBehavior {
  private readonly validators = new Map<Class, Provided<MessageValidator>[]>();

  constructor(
    private readonly rules: RuleChecker,
    private readonly participants: Participants,
  ) {}

  handle(message: object, next: () => Promise<unknown>): Promise<unknown> {
    const checking = traced('validation', message.constructor.name, () => this.check(message));
    return checking ? checking.then(next) : next();
  }

  /** Gives no promise if the message is valid, and there was nothing to wait for. */
  private check(message: object): Promise<void> | undefined {
    const errors = new Errors();
    const pending = this.rules.check(message, errors);
    const validators = this.validatorsOf(message.constructor as Class);
    if (!pending && errors.isEmpty && validators.length === 0) return undefined;
    return (async () => {
      if (pending) await pending;
      for (const validator of errors.isEmpty ? validators : []) {
        await (validator.instance ?? (await validator.resolve())).validate(
          message,
          errors as never,
        );
      }
      if (!errors.isEmpty) throw new ValidationException(errors.toJSON());
    })();
  }

  private validatorsOf(type: Class): Provided<MessageValidator>[] {
    let found = this.validators.get(type);
    if (!found) this.validators.set(type, (found = this.participants.validatorsOf(type)));
    return found;
  }
}
