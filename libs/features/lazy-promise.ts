/** A promise whose work starts when it is first awaited. */
export class LazyPromise<T> extends Promise<T> {
  private started?: Promise<T>;

  constructor(private readonly start: () => Promise<T>) {
    super(() => undefined);
  }

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  override then<Value = T, Fallback = never>(
    onValue?: ((value: T) => Value | PromiseLike<Value>) | null,
    onError?: ((reason: unknown) => Fallback | PromiseLike<Fallback>) | null,
  ): Promise<Value | Fallback> {
    return (this.started ??= this.start()).then(onValue, onError);
  }
}
