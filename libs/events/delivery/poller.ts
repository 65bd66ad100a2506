import { Logger } from '@nestjs/common';
import { AsyncResource } from 'node:async_hooks';

/** Repeats a pass at an interval, and sooner when it is woken. Passes never overlap. */
export class Poller {
  private readonly logger = new Logger('Events');
  /** Keeps the request that wakes it, and its user, away from the handlers. */
  private readonly context = new AsyncResource('Poller');
  private timer?: NodeJS.Timeout;
  private soon?: NodeJS.Immediate;
  private running?: Promise<void>;
  private isWanted = false;
  private isTick = true;
  /** Why the last pass failed. */
  failure?: Error;

  /** A pass is told if the interval has passed since the last that was told so. */
  constructor(
    private readonly title: string,
    private readonly interval: number,
    private readonly pass: (isTick: boolean) => Promise<void>,
  ) {}

  get isOn(): boolean {
    return this.timer !== undefined;
  }

  /** Unless it `holdsProcess`, the process may end while it is on. */
  start(holdsProcess: boolean): void {
    this.timer ??= setInterval(() => ((this.isTick = true), this.wake()), this.interval);
    if (!holdsProcess) this.timer.unref();
    this.wake();
  }

  wake(): void {
    this.isWanted = true;
    if (!this.isOn || this.running || this.soon) return;
    // Not at once, so that the command's answer goes out first.
    this.soon = setImmediate(() => void this.run());
  }

  /** Resolves when the pass under way, or else a new one, has ended. */
  run(): Promise<void> {
    clearImmediate(this.soon);
    this.soon = undefined;
    return (this.running ??= this.context.runInAsyncScope(() => this.once()));
  }

  /** It is off at once; the promise is for the pass under way. */
  async stop(): Promise<void> {
    clearInterval(this.timer);
    clearImmediate(this.soon);
    this.timer = this.soon = undefined;
    await this.running;
  }

  private async once(): Promise<void> {
    const { isTick } = this;
    this.isWanted = this.isTick = false;
    await this.pass(isTick).then(
      () => (this.failure = undefined),
      (error: Error) => {
        // An outage is logged once.
        if (!this.failure)
          this.logger.error(`${this.title} failed, and will be tried again: ${error.message}`);
        this.failure = error;
      },
    );
    this.running = undefined;
    if (this.isWanted) this.wake();
  }
}
