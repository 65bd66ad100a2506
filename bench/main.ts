import { writeFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { compare } from './harness/comparison.js';
import { byExportedRows } from './harness/export.js';
import { byFormRows, byRows, bySlices } from './harness/growth.js';
import { planOf } from './harness/plan.js';
import { SINGLE_TABLES } from './report/single-tables.js';
import { comparisonTable, detailTable, growthTable, type Results } from './report/tables.js';

const GROWTH = [
  ['slices', bySlices, [100, 1000]],
  ['rows', byRows, [100_000, 1_000_000]],
  ['forms', byFormRows, [100, 1000]],
  ['export', byExportedRows, [100_000, 1_000_000]],
] as const;

const plan = planOf(process.argv.slice(2));
const memory = `${Math.round(totalmem() / 2 ** 30)} GB`;
const machine = `${cpus()[0].model}, ${availableParallelism()} cores, ${memory}, Node ${process.version}`;
const results: Results = { machine, comparisons: [], growth: [], tables: {} };
const save = (): void =>
  writeFileSync(
    plan.out,
    JSON.stringify(results, (_, value: unknown) =>
      typeof value === 'number' ? Number(value.toPrecision(4)) : value,
    ),
  );

for (const database of plan.parts.includes('compare') ? plan.databases : []) {
  for (const adapter of database === 'chinook' ? plan.adapters.slice(0, 1) : plan.adapters) {
    const found = await compare(database, adapter, plan);
    results.comparisons.push(...found);
    save();
    console.log(`\n${comparisonTable(found)}\n\n${detailTable(found)}`);
  }
}
for (const [part, measure, sizes] of GROWTH) {
  if (!plan.parts.includes(part)) continue;
  for (const size of sizes) results.growth.push(await measure(size, plan));
  save();
  console.log(`\n${growthTable(results.growth.filter(({ of }) => of === part))}`);
}
for (const [part, measure] of Object.entries(SINGLE_TABLES)) {
  if (!plan.parts.some((name) => name === part)) continue;
  console.log(`\n${(results.tables[part] = await measure())}`);
  save();
}
console.log(
  `\n${machine}. It took ${Math.round(process.uptime())} s; the rounds are in ${plan.out}.`,
);
