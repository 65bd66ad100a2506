import type { QueryRunner } from 'typeorm';
import type { Store } from '../store.js';
import { Flush } from '../tracking/flush.js';
import { Tracker } from '../tracking/tracker.js';
import { Notes } from './notes.js';
import { Session } from './session.js';

export type IsolationLevel = 'READ COMMITTED' | 'REPEATABLE READ' | 'SERIALIZABLE';

/** `locking` is whatever level lets a read after a lock see the latest rows. */
export type Isolation = IsolationLevel | 'locking';

/** All that one command does: a transaction and the tracked entities of each data source. */
export class Unit {
  isOpen = true;
  /** Events, and changes to watched rows, that the reactor has yet to see. */
  readonly raised = new Notes<object>();
  /** The reactor has had its last look. */
  isSealed = false;
  /** On SQLite, reads stay outside the transaction until something is tracked or written. */
  isLazy = false;
  /** The runner whose open transaction it uses on that data source, in place of its own. */
  borrowed?: QueryRunner;
  abortion?: Error;
  callbacks?: (() => void)[];
  private failure?: { error: unknown };
  private readonly sessions = new Map<Store, Session>();
  private readonly trackers: Map<Store, Tracker>;
  private flushing?: Promise<unknown>;

  /** `previous` is the unit that its command was a part of until that ended. */
  constructor(
    readonly isolation?: Isolation,
    private readonly previous?: Unit,
  ) {
    this.trackers = new Map(previous?.trackers);
  }

  /** A transaction begins with its first statement, so a data source that is not used has none. */
  sessionOf(store: Store): Session {
    let session = this.sessions.get(store);
    if (!session) this.sessions.set(store, (session = new Session(store, this)));
    return session;
  }

  trackerOf(store: Store): Tracker {
    this.isLazy = false;
    let tracker = this.trackers.get(store);
    if (!tracker) this.trackers.set(store, (tracker = new Tracker(store.schema)));
    return tracker;
  }

  /** From now on it can only roll back, even if the error is caught. */
  fail(error: unknown): void {
    this.failure ??= { error };
  }

  /** Rolls back under work that goes on. It stays open, to refuse that work's statements. */
  async abort(reason: Error): Promise<void> {
    if (!this.isOpen) return;
    this.fail((this.abortion = reason));
    for (const session of this.sessions.values()) await session.rollback();
  }

  /** The callback runs outside any scope. */
  afterCommit(callback: () => void): void {
    (this.callbacks ??= []).push(callback);
  }

  throwIfFailed(): void {
    const failure = this.failure ?? this.previous?.failure;
    if (failure) throw failure.error;
  }

  /** Saves what is tracked. Calls take turns. */
  flush(): Promise<void> {
    const save = async (): Promise<void> => {
      this.throwIfFailed();
      for (const [store, tracker] of this.trackers) {
        await new Flush(this.sessionOf(store), tracker).run();
      }
    };
    const done = this.flushing ? this.flushing.then(save) : save();
    this.flushing = done.catch((error: unknown) => this.fail(error));
    return done;
  }

  async commit(): Promise<void> {
    this.isOpen = false;
    for (const session of this.sessions.values()) {
      const settling = session.settle();
      if (settling) await settling;
    }
    this.throwIfFailed();
    for (const session of this.sessions.values()) await session.commit();
  }

  async rollback(): Promise<void> {
    this.isOpen = false;
    for (const session of this.sessions.values()) await session.rollback();
  }
}
