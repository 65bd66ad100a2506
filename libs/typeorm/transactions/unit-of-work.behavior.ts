import { type Class, traced } from '../../common/index.js';
import {
  Behavior,
  type MessageBehavior,
  Participants,
  UNIT_OF_WORK_ORDER,
} from '../../mediator/index.js';
import { hasNoTransaction } from './no-transaction.js';
import { writeInQuery } from './reader-runner.js';
import { Units } from './units.js';

type Mode = 'query' | 'command' | 'bare';

/** Gives a command its transaction, and keeps a query from writing. */
@Behavior({ order: UNIT_OF_WORK_ORDER })
export class UnitOfWorkBehavior implements MessageBehavior {
  private readonly modes = new Map<Class, Mode>();

  constructor(
    private readonly units: Units,
    private readonly participants: Participants,
  ) {}

  handle(message: object, next: () => Promise<unknown>): Promise<unknown> {
    const type = message.constructor as Class;
    const mode = this.modeOf(type);
    const { scopes } = this.units;
    if (mode === 'query') return scopes.open('query', undefined, next);
    const outer = scopes.current;
    if (outer?.isReadOnly) throw writeInQuery(`send a command, such as ${type.name}`);
    // A command inside another joins its transaction.
    if (outer) return this.units.run(next, message);
    if (mode === 'bare') return this.runBare(next);
    return traced('transaction', type.name, () => this.units.run(next, message));
  }

  private async runBare(next: () => Promise<unknown>): Promise<unknown> {
    const command = {};
    this.units.running.add(command);
    try {
      return await next();
    } finally {
      this.units.running.delete(command);
    }
  }

  private modeOf(type: Class): Mode {
    let mode = this.modes.get(type);
    if (mode) return mode;
    if (this.participants.handlerOf(type)?.kind === 'query') mode = 'query';
    else mode = hasNoTransaction(type) ? 'bare' : 'command';
    this.modes.set(type, mode);
    return mode;
  }
}
