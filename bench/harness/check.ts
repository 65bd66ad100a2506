import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { Cleanup } from './cleanup.js';
import { median } from './statistics.js';

/** What `feature-folders check` costs beside the compiler, each as a new process. */
export interface CheckCost {
  readonly slices: number;
  readonly checkSeconds: number;
  readonly tscSeconds: number;
}

const { resolve } = createRequire(import.meta.url);
const PACKAGE = dirname(resolve('nestjs-feature-folders/package.json'));
const CRUD = ['index', 'details', 'create', 'edit', 'delete'];

const APP_MODULE = `import { Module } from '@nestjs/common';
import { FeatureFoldersModule } from 'nestjs-feature-folders';
import { join } from 'node:path';

const root = join(import.meta.dirname, 'features');

@Module({ imports: [FeatureFoldersModule.forRoot({ root, api: { prefix: 'api' } })] })
export class AppModule {}
`;

/** Times both on one generated app, in turns, and gives the medians. */
export function checkCost(slices = 500, runs = 3): Promise<CheckCost> {
  return Cleanup.after(async (cleanup) => {
    const app = mkdtempSync(join(tmpdir(), 'feature-folders-check-'));
    cleanup.add(() => rmSync(app, { recursive: true }));
    writeApp(app, slices);
    const time = async (...args: string[]): Promise<[seconds: number, output: string]> => {
      const start = performance.now();
      const running = promisify(execFile)(process.execPath, args, { cwd: app });
      cleanup.add(() => running.child.kill());
      const { stdout } = await running;
      return [(performance.now() - start) / 1000, stdout];
    };
    const [check, tsc]: number[][] = [[], []];
    while (check.length < runs) {
      tsc.push((await time(resolve('typescript/bin/tsc'), '--noEmit'))[0]);
      const [seconds, output] = await time(
        join(PACKAGE, 'dist/libs/cli/main.js'),
        'check',
        '--json',
      );
      // A run that skipped a slice, or could not type one, would be quick for nothing.
      const whole = { slices, templates: slices + 1, findings: [], notes: [] };
      assert.deepEqual(JSON.parse(output), whole);
      check.push(seconds);
    }
    return { slices, checkSeconds: median(check), tscSeconds: median(tsc) };
  });
}

/** Copies of the benchmark's five slices for tracks, with the built package installed. */
function writeApp(app: string, slices: number): void {
  const from = join(PACKAGE, 'bench/apps');
  const features = join(app, 'src/ours/features');
  cpSync(join(from, 'entities.ts'), join(app, 'src/entities.ts'));
  cpSync(join(from, 'ours/features/shared'), join(features, 'shared'), { recursive: true });
  writeFileSync(join(app, 'src/ours/app.module.ts'), APP_MODULE);
  for (let copy = 0; copy < slices / CRUD.length; copy++) {
    for (const folder of [...CRUD, 'shared']) {
      const source = join(from, 'ours/features/tracks', folder);
      const target = join(features, `tracks${copy}`, folder);
      mkdirSync(target, { recursive: true });
      for (const file of readdirSync(source)) {
        const text = readFileSync(join(source, file), 'utf8');
        writeFileSync(join(target, file), text.replaceAll('"tracks/', `"tracks${copy}/`));
      }
    }
  }
  symlinkSync(join(PACKAGE, 'node_modules'), join(app, 'node_modules'), 'junction');
  mkdirSync(join(app, 'src/node_modules'));
  symlinkSync(PACKAGE, join(app, 'src/node_modules/nestjs-feature-folders'), 'junction');
  const compilerOptions = { paths: {}, types: ['node'], rootDir: 'src', outDir: 'dist' };
  const tsconfig = { extends: join(PACKAGE, 'tsconfig.json'), compilerOptions, include: ['src'] };
  writeFileSync(join(app, 'tsconfig.json'), JSON.stringify(tsconfig));
  writeFileSync(join(app, 'package.json'), '{ "type": "module" }');
}
