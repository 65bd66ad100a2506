import type { Rule, SchematicContext } from '@angular-devkit/schematics';
import type * as Tasks from '@angular-devkit/schematics/tasks/index.js';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { posix } from 'node:path';
import { App, type Manifest, PACKAGE } from '../app/app.js';
import {
  addToRootModule,
  hasDataSource,
  missingDbModule,
  type ModuleImport,
  NO_DATA_SOURCE,
} from '../app/root-module.js';
import { formatted } from '../output/prettier.js';

const require = createRequire(import.meta.url);

const ASSETS = [
  '**/*.hbs',
  '**/*.css',
  '**/*.client.js',
  '**/locales/*.json',
  '**/*.{png,jpg,jpeg,gif,webp,svg,woff2}',
];

/** `nest add`. Each step does only what is still missing. */
export function add({ sourceRoot }: { sourceRoot?: string }): Rule {
  return async (tree, context) => {
    const app = new App(tree, sourceRoot);
    const db = app.has('@nestjs/typeorm') || hasDataSource(app) ? missingDbModule(app) : [];
    if (db.length > 0 && !hasDataSource(app)) context.logger.warn(NO_DATA_SOURCE);
    await addToRootModule(app, [...db, ...(app.setup ? [] : [featureFoldersModule(app)])]);
    addPeers(app, context);
    setCollection(app, context);
    addAssets(app);
    await addLayout(app);
  };
}

function featureFoldersModule(app: App): ModuleImport {
  return {
    lines: [
      'FeatureFoldersModule.forRoot({',
      `  root: join(${app.dirname}, 'features'),`,
      '  import: (url) => import(url),',
      "  api: { prefix: 'api', default: false },",
      '})',
    ],
    names: { FeatureFoldersModule: PACKAGE, join: 'node:path' },
  };
}

function addPeers(app: App, context: SchematicContext): void {
  const own = require(`${PACKAGE}/package.json`) as Manifest;
  const missing = Object.entries(own.peerDependencies ?? {}).filter(
    ([name]) => !own.peerDependenciesMeta?.[name]?.optional && !app.has(name),
  );
  for (const [name, range] of missing) {
    app.manifest.set(
      ['dependencies', name],
      range,
      (keys) => keys.filter((key) => key < name).length,
    );
  }
  if (missing.length === 0) return;
  // No one specifier imports this from both the devkits that have `exports` and those that do not.
  const { NodePackageInstallTask } = require('@angular-devkit/schematics/tasks') as typeof Tasks;
  context.addTask(new NodePackageInstallTask());
}

function setCollection({ cli }: App, { logger }: SchematicContext): void {
  const { collection = '@nestjs/schematics' } = cli.content;
  if (collection === '@nestjs/schematics') {
    cli.set(['collection'], PACKAGE);
  } else if (collection !== PACKAGE) {
    logger.warn(`The collection stays ${collection}. Generate slices with "nest g -c ${PACKAGE}".`);
  }
}

function addAssets(app: App): void {
  const { cli, projectName } = app;
  const path = [...(projectName ? ['projects', projectName] : []), 'compilerOptions', 'assets'];
  const own = app.project.compilerOptions?.assets;
  // A project's list replaces the workspace's.
  const assets = own ?? cli.content.compilerOptions?.assets ?? [];
  const present = assets.map((asset) => (typeof asset === 'string' ? asset : asset.include));
  const folder = posix.relative(`/${app.sourceRoot}`, `/${app.featuresFolder}`);
  const added = ASSETS.map((pattern) => posix.join(folder, pattern))
    .filter((include) => !present.includes(include))
    // Views reload by themselves, so a change to one need not restart the app.
    .map((include) => ({ include, watchAssets: true, restartOnChange: false }));
  if (!own) cli.set(path, [...assets, ...added]);
  else for (const asset of added) cli.set([...path, -1], asset);
}

/** The layout is also what brings the features folder into a build that has no slice yet. */
async function addLayout({ tree, featuresFolder }: App): Promise<void> {
  if (tree.exists(`${featuresFolder}/shared/layout.hbs`)) return;
  for (const name of ['layout.hbs', 'layout.css']) {
    const path = `${featuresFolder}/shared/${name}`;
    const text = readFileSync(new URL(`files/${name}`, import.meta.url), 'utf8');
    if (!tree.exists(path)) tree.create(path, await formatted(path, text));
  }
}
