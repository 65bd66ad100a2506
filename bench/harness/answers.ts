import { load } from 'cheerio';
import assert from 'node:assert/strict';
import type { Filled } from './databases.js';
import type { Server } from './processes.js';
import type { Call, WorkName } from './works.js';

const WRITTEN: Partial<Record<WorkName, string>> = {
  update: 'SELECT * FROM "Track" ORDER BY "TrackId"',
  order:
    'SELECT l.*, o.customer FROM "OrderLine" l JOIN "Order" o ON o.id = l."orderId" ORDER BY l.id',
};

export async function call({ port }: Server, { path, ...init }: Call): Promise<Response> {
  const response = await fetch(`http://127.0.0.1:${port}${path}`, { ...init, redirect: 'manual' });
  if (response.status < 400) return response;
  throw new Error(`${init.method} ${path} gave ${response.status}: ${await response.text()}`);
}

/** Fails unless all servers answer alike, and leave the same rows behind. */
export async function compareAnswers(
  contenders: readonly { app: string; server: Server; database: Filled }[],
  work: WorkName,
  calls: readonly Call[],
): Promise<void> {
  for (const one of calls) {
    const answers: unknown[] = [];
    for (const { app, server, database } of contenders) {
      const response = await call(server, one);
      const type = response.headers.get('content-type');
      const text = await response.text();
      const body = type?.includes('html') ? markupOf(text) : text;
      const rows: unknown = WRITTEN[work] && (await database.source.query(WRITTEN[work]));
      answers.push({ status: response.status, type, body, rows });
      try {
        assert.deepEqual(answers.at(-1), answers[0]);
      } catch (error) {
        // Only the difference is shown; the error itself holds both answers whole.
        console.error((error as Error).message);
        assert.fail(`${app} and ${contenders[0].app} differ on ${one.method} ${one.path}.`);
      }
    }
  }
}

/** A page tag by tag, whatever its spacing, its escapes and the hashes of its assets. */
function markupOf(page: string): string[] {
  return load(page)
    .html()
    .replace(/\/_assets\/[^"]*\//g, '/_assets/')
    .split(/\s*(<[^>]*>)\s*/)
    .filter(Boolean);
}
