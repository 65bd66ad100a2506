import type { SchematicContext } from '@angular-devkit/schematics';
import { posix } from 'node:path';
import { PACKAGE } from '../../common/index.js';
import type { App } from '../app/app.js';
import type { ModuleImport } from '../app/root-module.js';
import { pathOf } from '../app/sources.js';
import { JsonFile } from '../app/text-file.js';

const JEST = 'node --experimental-vm-modules node_modules/jest/bin/jest.js';

/** The call of `forRoot` that suits the app's builder. */
export function featureFoldersModule(app: App): ModuleImport {
  const inBundle = hasGlob(app) && foldersBelowBundle(app);
  const between = inBundle ? `import.meta.rspackVersion ? '${inBundle}' : '', ` : '';
  return {
    lines: [
      'FeatureFoldersModule.forRoot({',
      `  root: join(${app.dirname}, ${between}'features'),`,
      hasGlob(app)
        ? "  modules: import.meta.glob(['./features/**/*.ts', '!**/*.{spec,e2e-spec,test,d}.ts'], { eager: true }),"
        : '  import: (url) => import(url),',
      "  api: { prefix: 'api', default: false },",
      '})',
    ],
    names: { FeatureFoldersModule: PACKAGE, join: 'node:path' },
    types: hasGlob(app) ? '@rspack/core/module' : undefined,
  };
}

/** Sets what the app's compiler and test runner need, or says what is left to do. */
export function prepareToolchain(app: App, { logger }: SchematicContext): void {
  const { builder, manifest } = app;
  if (builder === 'swc') keepClassFields(app);
  const hasModules = app.sources.optionsOf(app.setup?.arguments).has('modules');
  if (/pack$/.test(builder) && !hasModules && (app.setup || !hasGlob(app))) {
    logger.warn(
      `${builder} bundles the app, so forRoot needs the option modules. See node_modules/${PACKAGE}/docs/platforms.md.`,
    );
  }
  const plainJest = Object.entries(manifest.content.scripts ?? {}).filter(([, script]) =>
    /^jest( |$)/.test(script),
  );
  for (const [name, script] of plainJest) {
    manifest.set(['scripts', name], script.replace('jest', JEST));
  }
  if (plainJest.length > 0 && !app.isEsm) {
    logger.warn(`${PACKAGE} is ESM. Jest loads it in a CommonJS app only on Node 24.9 or later.`);
  }
}

/** Rspack and Vitest both know `import.meta.glob`. */
function hasGlob({ builder, isEsm }: App): boolean {
  return builder === 'rspack' && isEsm;
}

/** The Nest CLI copies views to their path from `rootDir`, while the bundle is at the top. */
function foldersBelowBundle(app: App): string {
  const { tree, compilerOptions, sourceRoot } = app;
  const path = (compilerOptions.tsConfigPath ?? 'tsconfig.build.json').replaceAll('\\', '/');
  type Config = { compilerOptions?: { rootDir?: string } };
  const config = tree.exists(path) ? new JsonFile<Config>(tree, path).content : {};
  const rootDir = config.compilerOptions?.rootDir?.replaceAll('\\', '/');
  const top = rootDir ? posix.join(posix.dirname(path), rootDir) : sourceRoot;
  return posix.relative(`/${top}`, `/${posix.dirname(pathOf(app.rootModule))}`);
}

/** Nest's defaults for SWC drop a field that has no value, as those of result classes. */
function keepClassFields({ tree, compilerOptions: { builder } }: App): void {
  const path = (typeof builder === 'object' && builder.options?.swcrcPath) || '.swcrc';
  if (!tree.exists(path)) tree.create(path, '{}\n');
  type Config = { jsc?: { transform?: { useDefineForClassFields?: boolean } } };
  const file = new JsonFile<Config>(tree, path);
  if (file.content.jsc?.transform?.useDefineForClassFields !== undefined) return;
  file.set(['jsc', 'transform', 'useDefineForClassFields'], true);
}
