import type { SchematicContext } from '@angular-devkit/schematics';
import type * as Tasks from '@angular-devkit/schematics/tasks/index.js';
import { createRequire } from 'node:module';
import { PACKAGE } from '../../common/index.js';
import type { App, Manifest } from '../app/app.js';

const require = createRequire(import.meta.url);

/** Lists the peers that the app lacks, and has them installed. */
export function addPeers(app: App, context: SchematicContext): void {
  const own = require(`${PACKAGE}/package.json`) as Manifest;
  const missing = Object.entries(own.peerDependencies ?? {}).filter(
    ([name]) => !own.peerDependenciesMeta?.[name]?.optional && !app.has(name),
  );
  for (const [name, range] of missing) {
    app.manifest.set(
      ['dependencies', name],
      rangeFor(app, range),
      (keys) => keys.filter((key) => key < name).length,
    );
  }
  if (missing.length > 0) install(packageManagerOf(app), context);
}

function install(packageManager: string, context: SchematicContext): void {
  // The devkit is not the app's own dependency, so it is reached through a package that has it.
  const fromNest = createRequire(require.resolve('@nestjs/schematics'));
  const { NodePackageInstallTask } = fromNest('@angular-devkit/schematics/tasks') as typeof Tasks;
  // Where CI is set, pnpm and Yarn refuse to change the lock file. The task has no option for
  // flags or variables: it appends `packageName` to the command, and passes on this environment.
  const packageName = packageManager === 'pnpm' ? '--no-frozen-lockfile' : undefined;
  if (packageManager === 'yarn') process.env.YARN_ENABLE_IMMUTABLE_INSTALLS ??= 'false';
  // A quiet task drops standard output, where those two say why an install failed.
  context.addTask(new NodePackageInstallTask({ packageManager, packageName, quiet: false }));
}

/** Of `^11.0.0 || ^12.0.0`, the part for the app's own Nest. Else the newest. */
export function rangeFor({ manifest }: App, range: string): string {
  const majorOf = (text = ''): string | undefined => /\d+/.exec(text)?.[0];
  const nest = majorOf(manifest.content.dependencies?.['@nestjs/core']);
  const parts = range.split(' || ');
  return parts.find((part) => majorOf(part) === nest) ?? parts.at(-1)!;
}

export function packageManagerOf({ tree, manifest }: App): string {
  const named = /^(npm|pnpm|yarn)@/.exec(manifest.content.packageManager ?? '')?.[1];
  const locked = tree.exists('pnpm-lock.yaml') ? 'pnpm' : tree.exists('yarn.lock') ? 'yarn' : 'npm';
  return named ?? locked;
}
