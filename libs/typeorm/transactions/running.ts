import { Logger } from '@nestjs/common';
import type { Scope } from './scope.js';

type Command = Partial<Pick<Scope, 'unit'>>;

/** The commands that have not ended. One whose client has hung up holds no server open. */
export class Running {
  private readonly commands = new Set<Command>();
  private finishing?: Promise<void>;
  private onIdle?: () => void;

  add(command: Command): void {
    this.commands.add(command);
  }

  delete(command: Command): void {
    this.commands.delete(command);
    if (this.commands.size === 0) this.onIdle?.();
  }

  /**
   * Waits for them, and rolls back those that take too long. A pool that closes under a command
   * hands its open transaction to the next in line, who would commit half of it.
   */
  finish(timeout: number): Promise<void> {
    return (this.finishing ??= this.waitOrAbort(timeout).finally(() => {
      this.finishing = undefined;
    }));
  }

  private async waitOrAbort(timeout: number): Promise<void> {
    // An event handler that was given up on may never return, and has nothing left to write.
    for (const command of this.commands) if (command.unit?.abortion) this.commands.delete(command);
    if (this.commands.size === 0) return;
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, timeout);
      this.onIdle = () => (clearTimeout(timer), resolve());
    });
    const late = [...this.commands];
    if (late.length === 0) return;
    this.commands.clear();
    const reason = `The data source closed, after waiting ${timeout} ms for this command.`;
    new Logger('Db').warn(`Rolling back ${late.length} unfinished command(s) to shut down.`);
    await Promise.allSettled(late.map(async ({ unit }) => unit?.abort(new Error(reason))));
  }
}
