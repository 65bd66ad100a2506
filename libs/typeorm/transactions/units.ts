import { Injectable } from '@nestjs/common';
import type { Class } from '../../common/index.js';
import { ErrorMessages, Transactions } from '../../mediator/index.js';
import { explain } from '../failures/explain.js';
import { hasNoTransaction } from './no-transaction.js';
import { Scope, Scopes } from './scope.js';
import type { Isolation } from './unit.js';

/** Begins and ends the units of work of all data sources. */
@Injectable()
export class Units extends Transactions {
  readonly scopes = new Scopes();

  constructor(private readonly messages: ErrorMessages) {
    super();
  }

  /** Runs `work` in the open unit, or else in a new one. `message` lends errors its fields. */
  async run<T>(work: () => T, message?: object, isolation?: Isolation): Promise<Awaited<T>> {
    const scope = new Scope('command', this.scopes.current, { isolation });
    try {
      const result = await this.scopes.run(scope, async () => {
        try {
          const value = await work();
          await this.flush(scope);
          return value;
        } catch (error) {
          const explained = explain(error, message, this.messages);
          scope.unit!.fail(explained);
          throw explained;
        }
      });
      await scope.own?.commit();
      return result;
    } catch (error) {
      await scope.own?.rollback();
      throw explain(error, message, this.messages);
    }
  }

  flush(scope: Scope): Promise<void> | undefined {
    // The flush that called a subscriber goes on to save what that changes.
    if (scope.has('isFlushing')) return undefined;
    const unit = scope.unit!;
    return this.scopes.open('step', { isFlushing: true }, () => unit.flush());
  }

  async readThenWrite<R, T>(
    command: Class,
    read: () => Promise<R>,
    write: (current: R) => Promise<T>,
  ): Promise<T> {
    if (hasNoTransaction(command)) return write(await read());
    const work = async (): Promise<T> =>
      write(await this.scopes.open('step', { locksReads: true }, read));
    return this.run(work, undefined, 'locking');
  }
}
