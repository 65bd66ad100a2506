import { TypeOrmModule } from '@nestjs/typeorm';
import {
  CreateViewsTable,
  DatabaseViews,
  DatabaseViewsModule,
  Db,
  DbModule,
} from 'nestjs-feature-folders/typeorm';
import { ViewRenderer } from 'nestjs-feature-folders';
import { join } from 'node:path';
import { DataSource } from 'typeorm';
import { controller, startApp, tempFolder, whenDone } from '../support/app.js';
import { eventually } from '../support/eventually.js';
import { createDatabase } from './database.js';

const VIEW = 'a/index/index.hbs';

async function connection() {
  const database = await createDatabase();
  whenDone(database.drop);
  // Two instances cannot share a database in memory.
  return {
    ...database.options,
    ...(database.kind === 'sqlite' && { database: join(tempFolder(), 'views.sqlite') }),
  };
}

async function instance(options: object, migrations = [CreateViewsTable]) {
  const imports = [
    TypeOrmModule.forRoot({ ...options, migrations, migrationsRun: true }),
    DbModule.forRoot(),
    DatabaseViewsModule.forRoot({ pollInterval: 50 }),
  ];
  const files = {
    'a/index/a.ts': [controller()],
    [VIEW]: 'own',
    'b/index/a.ts': [controller()],
    'b/index/index.hbs': 'b',
    'shared/layout.hbs': '{{{@body}}}',
  };
  const { app, client } = await startApp(files, {
    development: true,
    module: { imports },
    views: { sources: [DatabaseViews] },
  });
  return {
    app,
    client,
    views: app.get(DatabaseViews),
    text: async () => (await client.get('/a')).text,
  };
}

it('shows a saved, edited or deleted template on each instance', async () => {
  const options = await connection();
  const [one, two] = [await instance(options), await instance(options)];
  const both = (text: string) =>
    eventually(async () => expect([await one.text(), await two.text()]).toEqual([text, text]));
  const long = `😀 ${'x'.repeat(100_000)}`;
  await one.views.save(VIEW, 'first');
  expect(await one.text()).toBe('first');
  await one.views.save(VIEW.toUpperCase(), 'another file');
  await one.views.save(VIEW, long);
  await both(long);
  await one.app.get(DataSource).query(`UPDATE feature_folders_views SET content = 'by hand'`);
  await both('by hand');
  await two.views.delete(VIEW);
  await both('own');
});

it('never shows what a transaction rolled back', async () => {
  const { app, views, text } = await instance(await connection());
  const failing = app.get(Db).transaction(async () => {
    await views.save(VIEW, 'draft');
    expect(await app.get(ViewRenderer).render('a/index/index')).toBe('own');
    throw new Error('undone');
  });
  await expect(failing).rejects.toThrow('undone');
  await app.get(ViewRenderer).reload();
  expect(await text()).toBe('own');
});

it('keeps a broken template to its own page, also at the next start', async () => {
  const options = await connection();
  await (await instance(options)).views.save(VIEW, 'one\n{{#each}');
  const { client, views } = await instance(options);
  const { status, $ } = await client.get('/a');
  expect([status, $('h2').text(), (await client.get('/b')).text]).toEqual([
    500,
    `feature_folders_views:${VIEW}:2`,
    'b',
  ]);
  await expect(views.save('../x.hbs', '')).rejects.toThrow(/is not a path/);
});

it('names the migration if the table is missing', async () => {
  await expect(instance(await connection(), [])).rejects.toThrow(/add CreateViewsTable/);
});
