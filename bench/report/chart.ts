import { type AppName, APPS } from '../apps/setup.js';
import type { Comparison } from '../harness/comparison.js';
import { figure, medianOf, titleOf, WORK_TITLES } from './tables.js';

const [WIDTH, LEFT, RIGHT, TOP, BAR, GROUP] = [760, 150, 70, 76, 16, 70];
const NAMES: Record<AppName, string> = {
  ours: 'Feature folders',
  stock: 'Stock Nest',
  raw: 'Raw SQL, no validation',
};
const COLOURS: Record<AppName, string> = { ours: '#2456c9', stock: '#d9822b', raw: '#9aa3b2' };

/** Bars of requests a second. Each work has its own scale. */
export function chartOf(comparisons: readonly Comparison[]): string {
  const title = `Requests a second (${titleOf(comparisons[0])})`;
  const legend = APPS.map((app, i) => {
    const x = LEFT + i * 150;
    return `<rect x="${x}" y="46" width="12" height="12" fill="${COLOURS[app]}"/><text x="${x + 18}" y="57">${NAMES[app]}</text>`;
  });
  const groups = comparisons.flatMap((one, row) => {
    const top = TOP + row * GROUP;
    const most = Math.max(...APPS.map((app) => medianOf(one, app)));
    const bars = APPS.map((app, i) => {
      const rate = medianOf(one, app);
      const [y, width] = [top + i * (BAR + 2), Math.round((rate / most) * (WIDTH - LEFT - RIGHT))];
      return `<rect x="${LEFT}" y="${y}" width="${width}" height="${BAR}" fill="${COLOURS[app]}"/><text x="${LEFT + width + 6}" y="${y + 13}">${figure(rate)}</text>`;
    });
    return [
      `<text x="${LEFT - 12}" y="${top + 31}" text-anchor="end">${WORK_TITLES[one.work]}</text>`,
      ...bars,
    ];
  });
  const height = TOP + comparisons.length * GROUP;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}" role="img" font-family="system-ui, sans-serif" font-size="13" fill="#1c2330">`,
    `<title>${title}</title>`,
    `<rect width="${WIDTH}" height="${height}" rx="6" fill="#fff"/>`,
    `<text x="${LEFT}" y="30" font-size="16" font-weight="600">${title}; each work has its own scale</text>`,
    ...legend,
    ...groups,
    '</svg>\n',
  ].join('\n');
}
