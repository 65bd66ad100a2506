import { createRequire } from 'node:module';
import { join } from 'node:path';
import type TypeScript from 'typescript';
import { UsageError } from '../usage-error.js';

/** The app's own compiler. It is there once `loadTypeScript` has run. */
export let ts: typeof TypeScript;

export function loadTypeScript(folder: string): void {
  for (const base of [join(folder, 'index.js'), import.meta.url]) {
    const require = createRequire(base);
    try {
      require.resolve('typescript');
    } catch {
      continue;
    }
    const loaded = require('typescript') as typeof TypeScript;
    if (typeof loaded.createProgram !== 'function' || parseInt(loaded.version) < 5) {
      throw new UsageError(
        `TypeScript ${loaded.version} lacks the compiler API that this needs. Install version 5 or 6.`,
      );
    }
    ts = loaded;
    return;
  }
  throw new UsageError('TypeScript is not installed. Run: npm install --save-dev typescript');
}
