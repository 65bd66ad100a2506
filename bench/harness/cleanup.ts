/** Undoes what a part of the run set up, last first. */
export class Cleanup {
  private readonly steps: (() => unknown)[] = [];

  /** Cleans up after `work`, and also if the run is interrupted. */
  static async after<T>(work: (cleanup: Cleanup) => Promise<T>): Promise<T> {
    const cleanup = new Cleanup();
    let stop!: () => void;
    const interrupted = new Promise<never>((_, reject) => {
      stop = () => reject(new Error('The run was interrupted.'));
    });
    process.on('SIGINT', stop).on('SIGTERM', stop);
    try {
      return await Promise.race([work(cleanup), interrupted]);
    } finally {
      while (cleanup.steps.length > 0) await cleanup.steps.pop()!();
      process.off('SIGINT', stop).off('SIGTERM', stop);
    }
  }

  add(step: () => unknown): void {
    this.steps.push(step);
  }
}
