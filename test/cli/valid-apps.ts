import { type INestApplication, RequestMethod } from '@nestjs/common';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { jest } from '@jest/globals';
import { HELPERS } from '../../libs/cli/check/helpers.js';
import { ViewExtensions } from '../../libs/features/pages/view-extensions.js';
import { RouteTable } from '../../libs/features/routing/route-table.js';
import { add, command, crud, query, slice } from '../../libs/schematics/index.js';
import { MemoryApp } from '../packaging/memory-app.js';
import { serve } from '../support/app.js';

import { mutate } from './mutations.js';
import { showcase } from './showcase.js';
import { lazy, Workspace } from './workspace.js';

const CLEAN = { findings: [], notes: [] };

const sample = lazy(() => new Workspace({}, { src: 'src' }));

/** What a running app serves from the feature folders below `root`. */
function servedBy(app: INestApplication, root: string) {
  const { groups, endpoints } = app.get(RouteTable);
  const own = groups.filter((group) => group.root.startsWith(root));
  return endpoints
    .flatMap(({ controller, method, pattern, route }) => {
      const folder = own.map(({ folders }) => folders.get(controller)).find(Boolean);
      const { query, command } = route?.slice ?? {};
      const message = ((route?.verb === 'GET' && query) || command)?.name ?? null;
      return folder ? `${RequestMethod[method]} ${pattern.path} ${message} ${folder}` : [];
    })
    .sort();
}

async function listedFor(workspace: Workspace) {
  const routes = await workspace.routes();
  return routes
    .map(({ verb, url, message, folder }) => `${verb} ${url} ${message} ${folder}`)
    .sort();
}

describe('the sample', () => {
  it('has no finding, and nothing that cannot be checked', async () => {
    const result = await sample().check();
    expect(result).toMatchObject(CLEAN);
    expect(result.templates).toBeGreaterThan(20);
  });

  it('has each misspelt name found in its place', async () => {
    const { counts, missed } = await mutate(sample());
    expect(missed).toEqual([]);
    for (const what of ['field', 'form field', 'link', 'parameter', 'partial', 'translation']) {
      expect(counts[what]).toBeGreaterThan(5);
    }
  });

  it('has each use of a renamed field pointed at, in variants and components too', async () => {
    const rename = (text: string) => text.replace('fullName', 'displayName');
    const { findings } = await sample().check({
      'src/features/users/index/index.query.ts': rename,
    });
    const users = ['index/index.hbs', 'index/index.mobile.hbs', 'newcomers/newcomers.hbs'];
    const uses = users.flatMap((path) =>
      sample()
        .read(`src/features/users/${path}`)
        .split('\n')
        .flatMap((text, index) =>
          [...text.matchAll(/fullName/g)].map((match) => ({
            file: `src/features/users/${path}`,
            line: index + 1,
            column: match.index + 1,
            message: expect.stringContaining('UserRow has no field "fullName".'),
          })),
        ),
    );
    expect(uses.length).toBeGreaterThanOrEqual(3);
    expect(findings).toMatchObject(uses);
  });

  it('serves the routes that are listed, and no others', async () => {
    const { startSample } = await import('../support/sample.js');
    const { app } = await startSample();
    expect(await listedFor(sample())).toEqual(servedBy(app, join(process.cwd(), 'src')));
    expect(await sample().routes()).toContainEqual({
      verb: 'POST',
      url: '/users/edit/:id',
      face: 'page',
      message: 'EditUserCommand',
      handler: 'EditUserCommandHandler',
      view: 'src/features/users/edit/edit.hbs',
      folder: 'users/edit',
    });
  });
});

describe('an app that uses all that templates can do', () => {
  it('has no finding, and nothing that cannot be checked', async () => {
    expect(await showcase().check()).toMatchObject(CLEAN);
  });

  it('has each misspelt name found in its place', async () => {
    const { missed } = await mutate(showcase(), (path) => path === 'views/old.hbs');
    expect(missed).toEqual([]);
  });

  it('runs, with the routes that are listed and the helpers that are known', async () => {
    const load = jest.spyOn(ViewExtensions.prototype, 'load');
    const { folder } = showcase();
    const { AppModule } = await import(join(folder, 'src/app.module.ts'));
    const { setUp } = await import(join(folder, 'src/set-up.ts'));
    const { Notices } = await import(join(folder, 'src/features/orders/cancel/notices.ts'));
    const { app, url } = await serve({ imports: [AppModule] }, { setUp });
    expect([...HELPERS.keys()].sort()).toEqual(load.mock.calls[0][0].toSorted());
    expect(await listedFor(showcase())).toEqual(servedBy(app, folder));

    const pages = (await showcase().routes()).filter(({ verb, view }) => verb === 'GET' && view);
    const statuses = pages.flatMap((page) =>
      ['', '&print=true', '&theme=dark&device=mobile'].map(async (more) => {
        const response = await fetch(`${url}${page.url.replace(':id', '1')}?year=2030${more}`);
        return response.status;
      }),
    );
    expect(new Set(await Promise.all(statuses))).toEqual(new Set([200]));
    await app.get(Notices).mail('Too late');
    expect(await app.get(Notices).slip()).toBe('7');
  });
});

describe('other apps', () => {
  it("finds nothing in the benchmark's", async () => {
    const workspace = new Workspace({}, { src: 'bench/apps' });
    expect(await workspace.check()).toMatchObject({ ...CLEAN, templates: 8 });
  });

  it('finds nothing in what the generators write', async () => {
    const entities = ['chinook', 'shop'].map((name) => [
      `src/${name}.ts`,
      readFileSync(`test/packaging/fixtures/${name}.ts.txt`),
    ]);
    const app = await new MemoryApp(Object.fromEntries(entities)).run(add({}));
    app.write('src/db.ts', "TypeOrmModule.forRoot({ type: 'better-sqlite3' });");
    const tables = 'tracks employees invoice-lines countries categories pages products accounts';
    for (const name of tables.split(' ')) await app.run(crud({ name, spec: false }));
    for (const [kind, generator] of Object.entries({ slice, query, command })) {
      for (const type of ['page', 'api', 'both'] as const) {
        const name = `${kind}-${type}/${type === 'both' ? 'edit' : 'ship'}`;
        await app.run(generator({ name, type, spec: false }));
      }
    }
    const result = await new Workspace(Object.fromEntries(app.files)).check();
    expect(result).toMatchObject({ ...CLEAN, slices: 8 * 5 + 9 });
  });
});
