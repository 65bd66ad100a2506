const SAVEPOINT = /^(ROLLBACK TO )?SAVEPOINT (\w+)$/;

/** Notes made in a transaction. Those since a savepoint are dropped when it is rolled back to. */
export class Notes<T> {
  private items: T[] = [];
  private marks?: Map<string, number>;

  get isEmpty(): boolean {
    return this.items.length === 0;
  }

  add(item: T): void {
    this.items.push(item);
  }

  /** Give it each statement of the transaction. */
  follow(sql: string): void {
    const [, isRollback, name] = SAVEPOINT.exec(sql) ?? [];
    if (isRollback) this.items.splice(this.marks?.get(name) ?? this.items.length);
    else if (name) (this.marks ??= new Map()).set(name, this.items.length);
  }

  take(): T[] {
    const { items } = this;
    [this.items, this.marks] = [[], undefined];
    return items;
  }
}
