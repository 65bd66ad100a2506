import { Injectable } from '@nestjs/common';
import type { QueryRunner } from 'typeorm';
import type { Class } from '../../common/index.js';
import { ErrorMessages, Transactions } from '../../mediator/index.js';
import { explain } from '../failures/explain.js';
import { Journal } from './journal.js';
import { hasNoTransaction } from './no-transaction.js';
import { runAll } from './run-all.js';
import { Running } from './running.js';
import { Scope, Scopes } from './scope.js';
import type { Isolation, Unit } from './unit.js';

/** Begins and ends the units of work of all data sources. */
@Injectable()
export class Units extends Transactions {
  readonly scopes = new Scopes();
  readonly running = new Running();
  /** Is given what a unit raised, once that is saved, and again for as long as it raises more. */
  reactor?: (raised: object[], unit: Unit) => Promise<void>;

  constructor(private readonly messages: ErrorMessages) {
    super();
  }

  /** Runs `work` in the open unit, or else in a new one. `message` lends errors its fields. */
  async run<T>(work: () => T, message?: object, isolation?: Isolation): Promise<Awaited<T>> {
    const outer = this.scopes.current;
    const scope = new Scope('command', outer, { isolation });
    // A command's checks belong in the transaction of its writes.
    if (outer?.unit) outer.unit.isLazy = false;
    this.running.add(scope);
    try {
      const result = await this.scopes.run(scope, async () => {
        try {
          const value = await work();
          await this.flush(scope);
          const { own } = scope;
          if (!own) return value;
          while (!own.raised.isEmpty) {
            await this.reactor!(own.raised.take(), own);
            await this.flush(scope);
          }
          // At once, or work that was not awaited could still raise what no one would see.
          [own.isSealed, scope.isOpen] = [true, false];
          return value;
        } catch (error) {
          const explained = explain(error, message, this.messages);
          scope.unit!.fail(explained);
          throw explained;
        }
      });
      await scope.own?.commit();
      if (scope.own?.callbacks) this.committed(scope.own);
      return result;
    } catch (error) {
      await scope.own?.rollback();
      throw explain(error, message, this.messages);
    } finally {
      this.running.delete(scope);
    }
  }

  /** Reacts to what a repository wrote outside any unit, in the transaction that it has open. */
  adopt(raised: readonly object[], runner: QueryRunner): Promise<void> {
    const work = (): void => {
      const unit = this.scopes.current!.unit!;
      if (runner.isTransactionActive) unit.borrowed = runner;
      for (const item of raised) unit.raised.add(item);
    };
    return this.scopes.outside(() => this.run(work));
  }

  private committed({ callbacks, borrowed }: Unit): void {
    const call = (): void => this.scopes.outside(() => runAll(callbacks!));
    if (borrowed) Journal.afterCommit(borrowed, call);
    else call();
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
