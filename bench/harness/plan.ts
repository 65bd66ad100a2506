import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { type AdapterName, ADAPTERS, type AppName, APPS } from '../apps/setup.js';
import { CHINOOK, type DatabaseName, DATABASES, POSTGRES_URL } from './databases.js';
import { type WorkName, WORKS } from './works.js';

const PARTS = ['compare', 'slices', 'rows', 'forms', 'export', 'events', 'check', 'soak'] as const;

/** What to run, as the command line asks. */
export interface Plan {
  readonly parts: (typeof PARTS)[number][];
  readonly databases: DatabaseName[];
  readonly adapters: AdapterName[];
  readonly works: WorkName[];
  readonly apps: AppName[];
  readonly rounds: number;
  readonly seconds: number;
  readonly warmUp: number;
  readonly profiles?: string;
  readonly out: string;
}

export function planOf(args: string[]): Plan {
  const names = 'part database adapter work app rounds seconds warm-up profiles out'.split(' ');
  const options = Object.fromEntries(names.map((name) => [name, { type: 'string' } as const]));
  const { values } = parseArgs({ args, options });
  const some = <T extends string>(flag: string, all: readonly T[]): T[] => {
    const asked = (values[flag]?.split(',') ?? [...all]) as T[];
    if (asked.every((name) => all.includes(name))) return asked;
    throw new Error(`--${flag} takes some of: ${all.join(',')}`);
  };
  const positive = (flag: string, usual: number): number => {
    const value = Number(values[flag] ?? usual);
    if (value > 0 && value <= 600) return value;
    throw new Error(`--${flag} takes a number above 0, and up to 600.`);
  };
  const lacks: Partial<Record<DatabaseName, string | false>> = {
    postgres: !POSTGRES_URL && 'BENCH_POSTGRES_URL is not set',
    chinook: !existsSync(CHINOOK) && `${CHINOOK} is missing`,
  };
  const databases = some('database', DATABASES).filter((name) => {
    if (!lacks[name]) return true;
    if (values.database) throw new Error(`${lacks[name]}.`);
    console.warn(`${name} is left out, as ${lacks[name]}.`);
    return false;
  });
  return {
    parts: some('part', PARTS),
    databases,
    adapters: some('adapter', ADAPTERS),
    works: some('work', Object.keys(WORKS) as WorkName[]),
    apps: some('app', APPS),
    rounds: positive('rounds', 5),
    seconds: positive('seconds', 0.8),
    warmUp: positive('warm-up', 5),
    profiles: values.profiles,
    out: values.out ?? 'dist/bench/results.json',
  };
}
