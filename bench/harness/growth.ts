import { load } from 'cheerio';
import assert from 'node:assert/strict';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { AdapterName } from '../apps/setup.js';
import { call } from './answers.js';
import { Cleanup } from './cleanup.js';
import { createDatabase } from './databases.js';
import type { Plan } from './plan.js';
import { type Server, startLoadGenerator, startServer } from './processes.js';
import { addOrder } from './seed.js';
import { median } from './statistics.js';
import { type Call, COOKIE, get } from './works.js';

/** What ours costs at one size, by the figure's name. */
export interface Growth {
  readonly of: 'slices' | 'rows' | 'forms' | 'export';
  readonly size: number;
  readonly figures: Record<string, number>;
}

const OURS = join(import.meta.dirname, '../apps/ours');
const CRUD = ['index', 'details', 'create', 'edit', 'delete'];

/** Times calls that are sent one at a time. */
function timer(
  plan: Plan,
  cleanup: Cleanup,
): (server: Server, ...calls: Call[]) => Promise<number> {
  const generator = startLoadGenerator(cleanup);
  return async (server, ...calls) => {
    const runner = generator(server, () => calls, 1);
    await runner.warmUp(plan.warmUp / 2);
    const times: number[] = [];
    while (times.length < plan.rounds) {
      times.push(1000 / (await runner.round(plan.seconds / 2)).perSecond);
    }
    return median(times);
  };
}

async function memoryOf(server: Server): Promise<Record<string, number>> {
  const { heapMb, rssMb } = await server.usage(true);
  return { 'Live heap, MB': heapMb, 'Resident memory, MB': rssMb };
}

export function bySlices(size: number, plan: Plan): Promise<Growth> {
  return Cleanup.after(async (cleanup) => {
    const { address: database } = await createDatabase('sqlite', cleanup);
    // Beside the real folder, so that the copies' imports still hold.
    const features = mkdtempSync(join(OURS, 'copies-'));
    cleanup.add(() => rmSync(features, { recursive: true }));
    const names = Array.from({ length: size / CRUD.length }, (_, i) => `tracks${1000 + i}`);
    for (const name of names) copyTracks(join(features, name), name);
    const time = timer(plan, cleanup);
    const figures: Record<string, number> = {};
    for (const adapter of plan.adapters) {
      const server = await startServer({ app: 'ours', adapter, database, features }, cleanup);
      const calls = [names[0], names[names.length >> 1], names.at(-1)].map((name) =>
        get(`/api/${name}/1`),
      );
      if (adapter === plan.adapters[0]) {
        Object.assign(figures, { 'Start-up, s': server.startMs / 1000 }, await memoryOf(server));
      }
      figures[`One row as JSON on ${ADAPTER_TITLES[adapter]}, ms`] = await time(server, ...calls);
    }
    return { of: 'slices', size, figures };
  });
}

export const ADAPTER_TITLES: Record<AdapterName, string> = {
  express: 'Express',
  node: 'platform-node',
};

function copyTracks(to: string, name: string): void {
  for (const folder of [...CRUD, 'shared']) {
    cpSync(join(OURS, 'features/tracks', folder), join(to, folder), { recursive: true });
    for (const view of readdirSync(join(to, folder)).filter((file) => file.endsWith('.hbs'))) {
      const path = join(to, folder, view);
      writeFileSync(path, readFileSync(path, 'utf8').replaceAll('"tracks/', `"${name}/`));
    }
  }
}

export function byRows(size: number, plan: Plan): Promise<Growth> {
  return Cleanup.after(async (cleanup) => {
    const { address: database } = await createDatabase('sqlite', cleanup, size);
    const server = await startServer({ app: 'ours', adapter: 'express', database }, cleanup);
    const time = timer(plan, cleanup);
    const read = async (path: string): Promise<{ items: { id: number }[]; nextCursor: string }> =>
      (await call(server, get(path))).json() as never;
    // The first page's cursor, moved on to save walking the whole list.
    const first = Buffer.from((await read('/api/tracks/scroll')).nextCursor, 'base64url');
    const cursor = Buffer.from(String(first).replace(/\d+]$/, `${size - 50}]`)).toString(
      'base64url',
    );
    const paths = {
      'First page with a total, ms': '/api/tracks?pageSize=50',
      'First page with no total, ms': '/api/tracks/browse',
      'Last page by number, ms': `/api/tracks/browse?page=${size / 50}`,
      'Last page by cursor, ms': `/api/tracks/scroll?cursor=${cursor}`,
    };
    const figures: Record<string, number> = {};
    for (const [title, path] of Object.entries(paths)) {
      assert.equal((await read(path)).items[49].id, title.startsWith('First') ? 50 : size);
      figures[title] = await time(server, get(path));
    }
    return { of: 'rows', size, figures: { ...figures, ...(await memoryOf(server)) } };
  });
}

export function byFormRows(size: number, plan: Plan): Promise<Growth> {
  return Cleanup.after(async (cleanup) => {
    const { address: database, source } = await createDatabase('sqlite', cleanup);
    const path = `/orders/edit/${await addOrder(source, size)}`;
    const server = await startServer({ app: 'ours', adapter: 'express', database }, cleanup);
    const time = timer(plan, cleanup);
    const $ = load(await (await call(server, get(path))).text());
    $('template').remove();
    const headers = { ...COOKIE, 'content-type': 'application/x-www-form-urlencoded' };
    const posts = ['11', '12'].map((quantity): Call => {
      $('[name$=".quantity"]').val(quantity);
      return { method: 'POST', path, headers, body: $('form').serialize() };
    });
    await call(server, posts[1]);
    const saved: unknown[] = await source.query('SELECT id FROM "OrderLine" WHERE quantity = 12');
    assert.equal(saved.length, size);
    const figures = {
      'Showing the form, ms': await time(server, get(path)),
      'Posting it with each row changed, ms': await time(server, ...posts),
    };
    return { of: 'forms', size, figures };
  });
}
