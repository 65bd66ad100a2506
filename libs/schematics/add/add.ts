import type { Rule, SchematicContext } from '@angular-devkit/schematics';
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { PACKAGE } from '../../common/index.js';
import { App } from '../app/app.js';
import {
  addToRootModule,
  hasDataSource,
  missingDbModule,
  NO_DATA_SOURCE,
} from '../app/root-module.js';
import { formatted } from '../output/prettier.js';
import { addPeers } from './peers.js';
import { featureFoldersModule, prepareToolchain } from './toolchain.js';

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
    prepareToolchain(app, context);
    await addToRootModule(app, [...db, ...(app.setup ? [] : [featureFoldersModule(app)])]);
    addPeers(app, context);
    setCollection(app, context);
    addAssets(app);
    await addLayout(app);
  };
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
