import { Injectable, Scope } from '@nestjs/common';
import { type ContextId, ContextIdFactory, DiscoveryService, ModuleRef } from '@nestjs/core';
import { AsyncValue, type Class, isClass } from '../common/index.js';

/** A provider, which is either one instance or one per request. */
export interface Provided<T> {
  readonly type: Class<T>;
  /** Absent if each request has its own. */
  readonly instance?: T;
  resolve(): Promise<T>;
}

/** Finds the app's providers, and resolves request-scoped ones for the current request. */
@Injectable()
export class RequestScope {
  private readonly current = new AsyncValue<object>();
  private readonly contexts = new WeakMap<object, ContextId>();
  private hasScoped = false;

  constructor(
    private readonly discovery: DiscoveryService,
    private readonly moduleRef: ModuleRef,
  ) {}

  /** Whether any provider found so far needs the request. If none does, nothing tracks it. */
  get isNeeded(): boolean {
    return this.hasScoped;
  }

  get request(): object | undefined {
    return this.current.get();
  }

  /** Makes `request` the current one while `work` runs. */
  run<T>(request: object, work: () => T): T {
    return this.hasScoped ? this.current.run(request, work) : work();
  }

  /** Gives work with no request one scope, which all that it sends shares. */
  ensure<T>(work: () => T): T {
    return !this.hasScoped || this.current.get() ? work() : this.current.run({}, work);
  }

  /** The providers, in any module, whose class passes the test. Each class is listed once. */
  find<T extends object>(test: (type: Class) => boolean): Provided<T>[] {
    const found = new Map<Class, Provided<T>>();
    for (const wrapper of this.discovery.getProviders()) {
      const instance = wrapper.instance as T | null | undefined;
      const isFactory = Boolean(wrapper.inject) || !wrapper.metatype;
      // A test's stand-in is registered under the class that it replaces.
      const type = [isFactory ? instance?.constructor : wrapper.metatype, wrapper.token].find(
        (candidate): candidate is Class<T> => isClass(candidate) && test(candidate),
      );
      if (!type || found.has(type)) continue;
      const isShared = wrapper.isDependencyTreeStatic() && wrapper.scope !== Scope.TRANSIENT;
      this.hasScoped ||= !isShared;
      const resolve = async (): Promise<T> =>
        isShared
          ? (instance as T)
          : this.moduleRef.resolve<T>(wrapper.token, this.contextId(), { strict: false });
      found.set(type, { type, instance: isShared ? (instance as T) : undefined, resolve });
    }
    return [...found.values()];
  }

  private contextId(): ContextId {
    const request = this.current.get() ?? {};
    let id = this.contexts.get(request);
    if (!id) {
      // The same context as the controller's, if that is request-scoped too.
      id = ContextIdFactory.getByRequest(request);
      this.moduleRef.registerRequestByContextId(request, id);
      this.contexts.set(request, id);
    }
    return id;
  }
}
