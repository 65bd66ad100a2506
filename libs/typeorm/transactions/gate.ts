import type { DataSource, EntityManager, QueryRunner } from 'typeorm';
import { AsyncValue, SetupError } from '../../common/index.js';
import { byPosition, type Values } from '../dialects/dialect.js';
import { asGuest, type RunQuery } from './guest-runner.js';
import { Prepared } from './prepared.js';

const DEFAULT_PATIENCE_MS = 30_000;

interface Waiter {
  readonly owner: object;
  readonly admit: () => void;
}

/**
 * TypeORM gives every SQLite caller the same query runner, so one's rollback would erase another's
 * insert. Here each gets its own, and they take turns on the connection.
 */
export class Gate {
  readonly prepared: Prepared;
  private holder?: object;
  private readonly waiting = new Set<Waiter>();
  /** The runner whose transaction the running code is a part of. */
  private readonly inside = new AsyncValue<QueryRunner>();
  /** The runners whose callers are all recognised, so that they cannot wait for themselves. */
  private readonly managed = new WeakSet<object>();

  constructor(
    private readonly dataSource: DataSource,
    readonly shared: () => QueryRunner,
  ) {
    this.prepared = new Prepared(dataSource, shared);
  }

  /** One statement outside any command. */
  read(sql: string, parameters: Values): Values[] | Promise<Values[]> {
    if (!this.holder && this.prepared.isUsable) return this.prepared.run(sql, parameters).rows;
    return this.readInTurn(sql, [...parameters]);
  }

  private async readInTurn(sql: string, parameters: unknown[]): Promise<Values[]> {
    const { host } = this;
    if (host) return byPosition(await host.query(sql, parameters));
    await this.enter(parameters);
    try {
      return byPosition(await this.shared().query(sql, parameters));
    } finally {
      this.leave(parameters);
    }
  }

  /** Whether the running code is a part of a transaction that TypeORM began. */
  get isInside(): boolean {
    return this.host !== undefined;
  }

  /** The runner of that transaction. */
  get host(): QueryRunner | undefined {
    const host = this.holder && this.inside.get();
    return host === this.holder ? host : undefined;
  }

  createRunner(): QueryRunner {
    const runner = this.ownRunner();
    const { host } = this;
    if (!host) return runner;
    return asGuest(runner, {
      isOpen: () => this.holder === host,
      query: (...args) => (host.query as RunQuery)(...args),
      connect: () => host.connect(),
    });
  }

  /** Marks a holder as a command's. */
  manage(runner: object): void {
    this.managed.add(runner);
  }

  /** Lets the callback of `manager.transaction()` use any repository. Returns the way back. */
  watch(manager: EntityManager): () => void {
    type Work = (manager: EntityManager) => unknown;
    const transaction = manager.transaction.bind(manager) as (...args: unknown[]) => unknown;
    const wrap =
      (work: Work): Work =>
      (inner) => {
        this.manage(inner.queryRunner!);
        return this.within(inner.queryRunner!, () => work(inner));
      };
    Object.assign(manager, {
      transaction: (...args: unknown[]) =>
        transaction(...args.map((arg) => (typeof arg === 'function' ? wrap(arg as Work) : arg))),
    });
    return () => Reflect.deleteProperty(manager, 'transaction');
  }

  private within<T>(runner: QueryRunner, work: () => T): T {
    return this.holder === runner ? this.inside.run(runner, work) : work();
  }

  private ownRunner(): QueryRunner {
    const shared = this.shared();
    const runner = Object.create(shared) as QueryRunner;
    let running = 0;
    let turn: Promise<void> | undefined;
    const query: RunQuery = async (sql, ...rest) => {
      // A deferred transaction could fail halfway, if another process writes first.
      const text =
        sql === 'BEGIN TRANSACTION' && this.managed.has(runner) ? 'BEGIN IMMEDIATE' : sql;
      if (running++ === 0) turn = this.holder === runner ? undefined : this.enter(runner);
      try {
        if (turn) await turn;
        return await (shared.query as RunQuery).call(runner, text, ...rest);
      } finally {
        if (--running === 0 && !(runner.isTransactionActive && this.prepared.inTransaction))
          this.leave(runner);
      }
    };
    const release = async (): Promise<void> => {
      if (this.holder === runner && runner.isTransactionActive) await runner.query('ROLLBACK');
      await shared.release.call(runner);
    };
    const broadcaster = this.broadcasterOf(runner, shared);
    const state = { isTransactionActive: false, transactionDepth: 0, data: {} };
    return Object.assign(runner, state, { query, release, broadcaster });
  }

  // A subscriber may use an injected repository in the middle of a `save()`.
  private broadcasterOf(runner: QueryRunner, shared: QueryRunner): object {
    const Broadcaster = shared.broadcaster.constructor as new (runner: QueryRunner) => object;
    return new Proxy(new Broadcaster(runner), {
      get: (target, name) => {
        const member: unknown = Reflect.get(target, name);
        if (typeof member !== 'function') return member;
        const hasListeners = this.dataSource.subscribers.length > 0;
        const call = member.bind(target) as (...args: unknown[]) => unknown;
        return hasListeners
          ? (...args: unknown[]) => this.within(runner, () => call(...args))
          : call;
      },
    });
  }

  /** Gives nothing to wait for if the connection is free. */
  enter(owner: object): Promise<void> | undefined {
    const { holder } = this;
    if (!holder) return void (this.holder = owner);
    return new Promise((resolve, reject) => {
      const { timeout = DEFAULT_PATIENCE_MS } = this.dataSource.options as { timeout?: number };
      const giveUp = (): void => {
        if (this.holder !== holder || this.managed.has(holder)) return;
        this.waiting.delete(waiter);
        reject(waitedTooLong(timeout));
      };
      const mayBeStuck = !Array.isArray(holder) && !this.managed.has(holder);
      const timer = mayBeStuck ? setTimeout(giveUp, timeout) : undefined;
      const waiter = { owner, admit: () => (clearTimeout(timer), resolve()) };
      this.waiting.add(waiter);
    });
  }

  leave(owner: object): void {
    if (this.holder !== owner) return;
    if (this.waiting.size === 0) return void (this.holder = undefined);
    const [next] = this.waiting;
    this.holder = next.owner;
    this.waiting.delete(next);
    next.admit();
  }
}

function waitedTooLong(timeout: number): SetupError {
  return new SetupError(
    `A statement waited ${timeout} ms for a transaction that a query runner holds open on SQLite. ` +
      'Between startTransaction() and its end, use only queryRunner.manager, or use dataSource.transaction().',
  );
}
