import Database from 'better-sqlite3';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Client } from '../support/client.js';
import { ADD, expectCleanCode, expectWorkingSlices, generateSlices } from './generated-app.js';
import { CHECKOUT, type Folder, SQLITE_VERSION, type Workshop } from './workshop.js';

const CHINOOK = join(CHECKOUT, '../shared/data/chinook/Chinook_Sqlite_AutoIncrementPKs.sql');
const FOLDERS = ['tracks', 'employees', 'invoices', 'invoice-lines', 'products', 'pages'];

function fixture(name: string) {
  return readFileSync(new URL(`fixtures/${name}.ts.txt`, import.meta.url), 'utf8');
}

/** Declares the entities, and a data source with those options. */
function connect(app: Folder, options: string) {
  for (const name of ['chinook', 'shop']) app.write(`src/${name}.ts`, fixture(name));
  app.edit(
    'src/app.module.ts',
    /^/,
    `import { TypeOrmModule } from '@nestjs/typeorm';
import * as chinook from './chinook.js';
import * as shop from './shop.js';
const entities = Object.values({ ...chinook, ...shop }).filter((type) => typeof type === 'function');
`,
  );
  app.edit(
    'src/app.module.ts',
    'imports: [',
    `imports: [TypeOrmModule.forRoot({ ${options}, entities }),`,
  );
}

export function describeCrud(workshop: Workshop, baseApp: () => Folder) {
  describe('an app with TypeORM', () => {
    let app: Folder;
    let db: Database.Database;
    let client: Client;
    const row = (sql: string) => db.prepare(sql).get() as Record<string, unknown>;
    const column = (sql: string) => db.prepare(sql).pluck().all();
    const firstCells = ({ $ }: Awaited<ReturnType<Client['get']>>) =>
      [...$('tbody td:first-child')].map((cell) => Number($(cell).text()));

    beforeAll(async () => {
      const packages = [
        '@nestjs/typeorm',
        'typeorm',
        `better-sqlite3@${SQLITE_VERSION}`,
        'pg',
        'mysql2',
      ];
      await baseApp().run('npm', 'install', ...packages);
      app = baseApp().copy('music');
      const file = join(workshop.root, 'chinook.sqlite');
      db = new Database(file);
      db.exec(readFileSync(CHINOOK, 'utf8'));
      connect(app, `type: 'better-sqlite3', database: ${JSON.stringify(file)}`);
      await app.nest(ADD);
      expect(app.read('src/app.module.ts')).toContain('DbModule.forRoot()');
      await Promise.all(FOLDERS.map((folder) => app.nest(`g crud ${folder}`)));
      await generateSlices(app);
      await app.nest('build');
      client = await app.serve('node', 'dist/main.js');
    });

    afterAll(() => void db?.close());

    it('compiles and lints', () => expectCleanCode(app));

    it("passes its generated tests, which leave the app's database alone", async () => {
      const before = db.serialize();
      expect(await app.run('npm', 'test')).toMatch(/Test Files +10 passed \(10\)/);
      expect(db.serialize().equals(before)).toBe(true);
    });

    it('serves the other slices too', () => expectWorkingSlices(client));

    it('pages through all 3,503 tracks', async () => {
      const shown: number[] = [];
      for (let path: string | undefined = '/tracks'; path;) {
        const page = await client.get(path);
        shown.push(...firstCells(page));
        path = page.$('a[rel=next]').attr('href');
      }
      expect(shown).toHaveLength(3503);
      expect(shown).toEqual(column('SELECT TrackId FROM Track ORDER BY 1'));

      const items = [];
      for (let page = 1; page <= 36; page++) {
        items.push(...(await client.get(`/api/tracks?pageSize=100&page=${page}`)).body.items);
      }
      const stored =
        db.prepare(`SELECT TrackId id, t.Name name, Title albumTitle, Composer composer,
        UnitPrice unitPrice FROM Track t LEFT JOIN Album USING (AlbumId) ORDER BY 1`);
      expect(items).toMatchObject(stored.all() as object[]);
      expect((await client.get('/api/tracks?pageSize=101')).status).toBe(400);
    });

    it('searches and sorts them', async () => {
      const ids =
        column(`SELECT TrackId FROM Track WHERE Name LIKE '%love%' OR Composer LIKE '%love%'
        ORDER BY Milliseconds DESC`);
      const query = 'search=LOVE&sort=-milliseconds';
      const { body } = await client.get(`/api/tracks?${query}`);
      expect(body).toMatchObject({
        total: ids.length,
        items: ids.slice(0, 20).map((id) => ({ id })),
      });
      expect(firstCells(await client.get(`/tracks?${query}`))).toEqual(ids.slice(0, 20));
    });

    it('edits one, as a page and as REST', async () => {
      const track = () => row('SELECT * FROM Track WHERE TrackId = 5');
      const before = track();
      const refused = await client.submit('/tracks/edit/5', { name: '', unitPrice: '1.999' });
      expect([refused.status, refused.$('[aria-invalid]').length]).toEqual([400, 2]);
      expect(track()).toEqual(before);

      const changes = { name: 'Renamed', genreId: '2', albumId: '' };
      expect((await client.submit('/tracks/edit/5', changes)).status).toBe(303);
      const edited = { ...before, Name: 'Renamed', GenreId: 2, AlbumId: null };
      expect(track()).toEqual(edited);

      const { body } = await client.get('/api/tracks/edit/5');
      expect((await client.json('PUT', '/api/tracks/5', { ...body, unitPrice: 1.5 })).status).toBe(
        204,
      );
      expect((await client.json('PATCH', '/api/tracks/5', { bytes: null })).status).toBe(204);
      expect((await client.json('PATCH', '/api/tracks/5', { genreId: 999 })).status).toBe(400);
      expect(track()).toEqual({ ...edited, UnitPrice: 1.5, Bytes: null });
    });

    it('creates and deletes one, and keeps one that is in use', async () => {
      const values = { name: 'New', mediaTypeId: '1', milliseconds: '1000', unitPrice: '0.99' };
      const created = await client.submit('/tracks/create', values);
      expect(created.headers.get('location')).toBe('/tracks/details/3504');
      expect((await client.submit('/tracks/delete/3504')).status).toBe(303);
      expect((await client.submit('/tracks/delete/1')).status).toBe(409);
      expect(column('SELECT count(*) FROM Track')).toEqual([3503]);
    });

    it.each([
      ['tracks', 'Track', 100],
      ['employees', 'Employee', 1],
      ['invoices', 'Invoice', 20],
      ['invoice-lines', 'InvoiceLine', 500],
    ])('changes nothing when forms of %s are saved as they came', async (folder, table, step) => {
      const all = () => db.prepare(`SELECT * FROM ${table}`).all();
      const before = all();
      for (const id of column(`SELECT ${table}Id FROM ${table} WHERE ${table}Id % ${step} = 0`)) {
        expect([id, (await client.submit(`/${folder}/edit/${id}`)).status]).toEqual([id, 303]);
      }
      expect(all()).toEqual(before);
    });

    it('edits each kind of column, and refuses a duplicate and a stale form', async () => {
      const shop = baseApp().copy('shop');
      connect(shop, "type: 'better-sqlite3', database: ':memory:', synchronize: true");
      for (const folder of ['products', 'admin/categories --type api'])
        await shop.nest(`g crud ${folder}`);
      await shop.nest('build');
      const user = await shop.serve('node', 'dist/main.js');
      const category = await user.json('POST', '/api/admin/categories', { name: 'Tools' });
      const exact = {
        ...{ title: 'Saw', sku: 'S-1', size: 'large', description: 'Sharp\r\nand long' },
        ...{ weight: '1.2500', views: '9007199254740993', releasedOn: '2024-02-29' },
        ...{ opensAt: '09:30:00', categoryId: category.body.id },
      };
      const created = await user.json('POST', '/api/products', { ...exact, price: 19.99 });
      const path = `/api/products/${created.body.id}`;
      const { body } = await user.get(path);
      const defaults = { status: 'draft', priority: 1, active: true, checked: null, remark: '' };
      expect(body).toMatchObject({ ...exact, ...defaults, price: 19.99, categoryName: 'Tools' });

      const form = await user.get(`/products/edit/${body.id}`);
      expect((await user.submit(form)).status).toBe(303);
      expect((await user.get(path)).body).toEqual(body);
      expect((await user.submit(form, { status: 'in-review', active: undefined })).status).toBe(
        303,
      );
      expect((await user.get(path)).body).toMatchObject({ status: 'in-review', active: false });
      expect((await user.submit(form, { title: 'Late' })).status).toBe(409);

      const twin = await user.submit('/products/create', { ...exact, price: '1' });
      expect([twin.status, twin.$('[aria-invalid]').attr('name')]).toEqual([409, 'sku']);
    });

    it('tests an app that is made for PostgreSQL where TEST_DATABASE_URL says', async () => {
      const served = baseApp().copy('served');
      connect(served, "type: 'postgres'");
      await served.nest('g crud products');
      served.env.TEST_DATABASE_URL = process.env.TEST_DATABASE_URL ?? 'sqlite::memory:';
      expect(await served.run('npm', 'test', '--', 'products')).toMatch(/Tests +9 passed/);
    });
  });
}
