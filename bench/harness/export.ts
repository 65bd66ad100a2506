import assert from 'node:assert/strict';
import { Cleanup } from './cleanup.js';
import { createDatabase } from './databases.js';
import type { Growth } from './growth.js';
import { startServer } from './processes.js';

const PROBES = 10;
const NEWLINE = 10;

/** Downloads the admin's CSV of all tracks, and looks at the server's memory on the way. */
export function byExportedRows(size: number): Promise<Growth> {
  return Cleanup.after(async (cleanup) => {
    const { address: database } = await createDatabase('sqlite', cleanup, size);
    const setup = { app: 'ours', adapter: 'express', database, admin: true } as const;
    const server = await startServer(setup, cleanup);
    const start = performance.now();
    const { body } = await fetch(`http://127.0.0.1:${server.port}/admin/api/tracks/export`);
    const usages = [];
    let [lines, bytes] = [0, 0];
    for await (const chunk of body! as AsyncIterable<Uint8Array>) {
      bytes += chunk.length;
      for (const byte of chunk) if (byte === NEWLINE) lines++;
      if (lines >= (usages.length * size) / PROBES) usages.push(await server.usage(true));
    }
    assert.equal(lines, size + 1);
    const figures = {
      'The file, MB': bytes / 2 ** 20,
      'Downloading it, s': (performance.now() - start) / 1000,
      'Most live heap, MB': Math.max(...usages.map(({ heapMb }) => heapMb)),
      'Most resident memory, MB': Math.max(...usages.map(({ rssMb }) => rssMb)),
    };
    return { of: 'export', size, figures };
  });
}
