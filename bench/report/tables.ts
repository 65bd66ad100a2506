import { type AppName, APPS } from '../apps/setup.js';
import type { Comparison } from '../harness/comparison.js';
import type { DatabaseName } from '../harness/databases.js';
import { ADAPTER_TITLES, type Growth } from '../harness/growth.js';
import type { Round } from '../harness/processes.js';
import { median } from '../harness/statistics.js';
import type { WorkName } from '../harness/works.js';

export interface Results {
  readonly machine: string;
  readonly comparisons: Comparison[];
  readonly growth: Growth[];
  /** The tables of the parts that have one each, by the part's name. */
  readonly tables: Record<string, string>;
}

export const WORK_TITLES: Record<WorkName, string> = {
  page: '50-row page',
  json: 'One row as JSON',
  update: 'Validated update',
  form: '20-field form',
  order: '100-line command',
};

const DATABASE_TITLES: Record<DatabaseName, string> = {
  sqlite: 'SQLite',
  postgres: 'PostgreSQL',
  chinook: 'Chinook',
};
const SIZE_TITLES: Record<Growth['of'], string> = {
  slices: 'slices',
  rows: 'rows',
  forms: 'form rows',
  export: 'exported rows',
};

export function figure(value: number): string {
  if (Number.isNaN(value)) return '–';
  return value.toLocaleString(
    'en',
    value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  );
}

export function medianOf(
  { rounds }: Comparison,
  app: AppName,
  name: keyof Round = 'perSecond',
): number {
  return median(rounds[app]?.map((round) => round[name]) ?? [NaN]);
}

export function titleOf({ database, adapter }: Comparison): string {
  return `${DATABASE_TITLES[database]}, ${ADAPTER_TITLES[adapter]}`;
}

/** Requests a second: the median, and half the range of the rounds. */
export function comparisonTable(comparisons: readonly Comparison[]): string {
  const rows = comparisons.map((one) => {
    const rates = APPS.map((app) => {
      const all = one.rounds[app]?.map(({ perSecond }) => perSecond);
      const spread = all && (Math.max(...all) - Math.min(...all)) / 2 / median(all);
      return all ? `${figure(median(all))} ±${Math.round(spread! * 100)}%` : '–';
    });
    const ratios = (['stock', 'raw'] as const).map((app) =>
      one.rounds.ours && one.rounds[app]
        ? (medianOf(one, 'ours') / medianOf(one, app)).toFixed(2)
        : '–',
    );
    return [WORK_TITLES[one.work], ...rates, ...ratios];
  });
  return table([titleOf(comparisons[0]), ...APPS, 'ours / stock', 'ours / raw'], rows);
}

export function detailTable(comparisons: readonly Comparison[]): string {
  const rows = comparisons.map((one) => [
    `${titleOf(one)}: ${WORK_TITLES[one.work]}`,
    ...(['p99Ms', 'cpuMicros', 'rssMb'] as const).map((name) =>
      APPS.map((app) => figure(medianOf(one, app, name))).join(' / '),
    ),
  ]);
  return table([APPS.join(' / '), 'p99, ms', 'CPU a request, µs', 'Resident memory, MB'], rows);
}

export function growthTable([small, large]: readonly Growth[]): string {
  const rows = Object.entries(small.figures).map(([name, value]) => [
    name,
    figure(value),
    figure(large.figures[name]),
    (large.figures[name] / value).toFixed(1),
  ]);
  const sizes = [small, large].map(({ of, size }) => `${figure(size)} ${SIZE_TITLES[of]}`);
  return table(['', ...sizes, 'Factor'], rows);
}

export function table(head: string[], rows: string[][]): string {
  const widths = head.map((title, i) =>
    Math.max(title.length, ...rows.map((row) => row[i].length)),
  );
  const rule = widths.map((width, i) => '-'.repeat(width - 1) + (i > 0 ? ':' : '-'));
  const pad = (cell: string, i: number): string =>
    i > 0 ? cell.padStart(widths[i]) : cell.padEnd(widths[i]);
  return [head, rule, ...rows].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n');
}
