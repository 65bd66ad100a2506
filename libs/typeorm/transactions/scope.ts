import { AsyncValue } from '../../common/index.js';
import { promiseOf } from '../../mediator/index.js';
import { type Isolation, Unit } from './unit.js';

/** `command` has a transaction, `query` may only read, and `step` is a part of either. */
export type ScopeKind = 'command' | 'query' | 'step';

export interface ScopeOptions {
  readonly isolation?: Isolation;
  /** What projections read stays locked. */
  readonly locksReads?: boolean;
  /** It runs inside the saving of tracked entities, as a subscriber does. */
  readonly isFlushing?: boolean;
}

/** One message or block of work, while it runs. */
export class Scope {
  isOpen = true;
  /** The unit that this scope began, and so must end. */
  own?: Unit;
  private joined?: Unit;

  constructor(
    private readonly kind: ScopeKind,
    private readonly parent: Scope | undefined,
    private readonly options: ScopeOptions = {},
  ) {}

  /** This scope, or for work that outlived it, the nearest around it that still runs. */
  get live(): Scope | undefined {
    return this.isOpen ? this : this.parent?.live;
  }

  get isReadOnly(): boolean {
    return this.kind === 'step' ? !!this.parent?.isReadOnly : this.kind === 'query';
  }

  has(option: 'locksReads' | 'isFlushing'): boolean {
    return this.options[option] ?? this.parent?.live?.has(option) ?? false;
  }

  get unit(): Unit | undefined {
    if (this.own) return this.own;
    const outer = this.parent?.live?.unit;
    if (this.kind !== 'command') return outer;
    if (outer && (this.joined ?? outer) === outer) return (this.joined = outer);
    // A command that was not awaited may outlive the one that it joined. It goes on alone.
    return (this.own = new Unit(this.options.isolation, this.joined));
  }
}

/** Tells which scope the running code is in. */
export class Scopes {
  private readonly storage = new AsyncValue<Scope>();

  get current(): Scope | undefined {
    return this.storage.get()?.live;
  }

  /** The scope ends with `work`. */
  run<T>(scope: Scope, work: () => T): Promise<Awaited<T>> {
    return promiseOf(() => this.storage.run(scope, work)).then(
      (value) => {
        scope.isOpen = false;
        return value;
      },
      (error: unknown) => {
        scope.isOpen = false;
        throw error;
      },
    );
  }

  open<T>(kind: ScopeKind, options: ScopeOptions | undefined, work: () => T): Promise<Awaited<T>> {
    return this.run(new Scope(kind, this.current, options), work);
  }

  outside<T>(work: () => T): T {
    return this.storage.run(undefined, work);
  }
}
