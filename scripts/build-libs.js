// Builds the package into dist/libs: compiled code, and the templates and scripts beside it.
import { spawnSync } from 'node:child_process';
import { cpSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

rmSync('dist/libs', { recursive: true, force: true });
const { status } = spawnSync(process.execPath, [tsc, '-p', 'tsconfig.libs.json'], {
  stdio: 'inherit',
});
cpSync('libs', 'dist/libs', { recursive: true, filter: (path) => !path.endsWith('.ts') });
process.exitCode = status ?? 1;
