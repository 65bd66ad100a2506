import { checkCost } from '../harness/check.js';
import { measureEvents } from '../harness/events.js';
import { soak } from '../harness/soak.js';
import { figure, table } from './tables.js';

/** The parts that measure one thing each, and give its table. */
export const SINGLE_TABLES = {
  async events(): Promise<string> {
    const rows = (await measureEvents()).map(({ setup, perSecond, medianMs, p99Ms }) => [
      setup,
      ...[perSecond, medianMs, p99Ms].map(figure),
    ]);
    return table(['Delivery', 'Events a second', 'Idle delay, median ms', 'p99, ms'], rows);
  },

  async check(): Promise<string> {
    const { slices, checkSeconds, tscSeconds } = await checkCost();
    const row = [slices, checkSeconds, tscSeconds, checkSeconds / tscSeconds].map(figure);
    return table(['Slices', '`check`, s', '`tsc --noEmit`, s', 'Ratio'], [row]);
  },

  async soak(): Promise<string> {
    const points = await soak();
    const rows = [
      ['Live heap, MB', ...points.map(({ heapMb }) => figure(heapMb))],
      ['Resident memory, MB', ...points.map(({ rssMb }) => figure(rssMb))],
    ];
    return table(
      ['Thousand requests', ...points.map(({ requests }) => figure(requests / 1000))],
      rows,
    );
  },
};
