import { AsyncValue } from './async-value.js';

// A command that sends thousands of others must not outgrow a proxy's limit on headers.
const MAX_ENTRIES = 30;

const storage = new AsyncValue<Timings>();

/** How long the steps of one request took, for its `Server-Timing` header. */
export class Timings {
  private statements = 0;
  private readonly durations = new Map<string, number>();

  static get current(): Timings | undefined {
    return storage.get();
  }

  /** Collects what `work` does. */
  run<T>(work: () => T): T {
    return storage.run(this, work);
  }

  countStatement(): void {
    this.statements++;
  }

  /** Gives the function that ends the step. Steps of one kind and subject add up. */
  begin(kind: string, subject: string): () => void {
    const { durations } = this;
    const entry = `${kind};desc="${kind} ${encodeURI(subject.replace(/\p{Cs}/gu, '?'))}"`;
    if (!durations.has(entry) && durations.size >= MAX_ENTRIES) return () => undefined;
    durations.set(entry, durations.get(entry) ?? 0);
    const start = performance.now();
    return () => void durations.set(entry, durations.get(entry)! + performance.now() - start);
  }

  toHeader(): string {
    const steps = [...this.durations].map(([entry, time]) => `${entry};dur=${time.toFixed(2)}`);
    const count = this.statements;
    return [...steps, `db;desc="${count} statement${count === 1 ? '' : 's'}"`].join(', ');
  }
}
