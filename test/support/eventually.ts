import { setTimeout } from 'node:timers/promises';

/** Repeats a check until it passes, for what a watcher or a poll brings about. */
export async function eventually(check: () => Promise<unknown>, attempts = 400) {
  for (let left = attempts; ; left--) {
    try {
      return await check();
    } catch (error) {
      if (left === 0) throw error;
      await setTimeout(25);
    }
  }
}
