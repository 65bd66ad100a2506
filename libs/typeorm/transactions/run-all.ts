import { Logger } from '@nestjs/common';

/** What has been committed must not look as if it had failed. */
export function runAll(callbacks: readonly (() => void)[]): void {
  for (const callback of callbacks) {
    try {
      callback();
    } catch (error) {
      new Logger('Db').error(error);
    }
  }
}
