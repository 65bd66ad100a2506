// Draws the chart, and fills the tables of docs/performance.md, from the results of a whole run.
import { readFileSync, writeFileSync } from 'node:fs';
import type { Comparison } from '../harness/comparison.js';
import { chartOf } from './chart.js';
import { comparisonTable, detailTable, growthTable, type Results, titleOf } from './tables.js';

const DOC = 'docs/performance.md';

const [file = 'dist/bench/results.json'] = process.argv.slice(2);
const { machine, comparisons, growth, tables } = JSON.parse(readFileSync(file, 'utf8')) as Results;

function grouped<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  return [...new Set(items.map(keyOf))].map((key) => items.filter((item) => keyOf(item) === key));
}

const setUps = grouped<Comparison>(comparisons, titleOf);
const parts = {
  ...tables,
  machine: `${machine}.`,
  rates: setUps.map(comparisonTable).join('\n\n'),
  details: detailTable(comparisons),
  growth: grouped(growth, ({ of }) => of)
    .map(growthTable)
    .join('\n\n'),
};
let doc = readFileSync(DOC, 'utf8');
for (const [name, text] of Object.entries(parts)) {
  doc = doc.replace(new RegExp(`(?<=<!-- ${name} -->)[^]*?(?=<!-- end -->)`), `\n\n${text}\n\n`);
}
writeFileSync(DOC, doc);
writeFileSync('docs/performance.svg', chartOf(setUps[0]));
