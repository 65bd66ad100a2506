import Database from 'better-sqlite3';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Client } from '../support/client.js';
import { connect, expectWorkingShop, generateShop } from './data-app.js';
import { ADD, expectCleanCode, useBuilder } from './generated-app.js';
import { CHECKOUT, type Folder, SQLITE_VERSION, type Workshop } from './workshop.js';

const CHINOOK = join(CHECKOUT, '../shared/data/chinook/Chinook_Sqlite_AutoIncrementPKs.sql');
const FOLDERS = ['tracks', 'employees', 'invoices', 'invoice-lines', 'products', 'pages'];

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
      const packages = ['@nestjs/typeorm', 'typeorm', `better-sqlite3@${SQLITE_VERSION}`];
      await baseApp().run('npm', 'install', ...packages);
      app = baseApp().copy('music');
      const file = join(workshop.root, 'chinook.sqlite');
      db = new Database(file);
      db.exec(readFileSync(CHINOOK, 'utf8'));
      connect(app, `type: 'better-sqlite3', database: ${JSON.stringify(file)}`);
      await app.nest(ADD);
      expect(app.read('src/app.module.ts')).toContain('DbModule.forRoot()');
      await Promise.all(FOLDERS.map((folder) => app.nest(`g crud ${folder}`)));
      await app.nest('build');
      client = await app.serve('node', 'dist/main.js');
    });

    afterAll(() => void db?.close());

    it('compiles and lints', () => expectCleanCode(app));

    it("passes its generated tests, which leave the app's database alone", async () => {
      const before = db.serialize();
      expect(await app.run('npm', 'test')).toMatch(/Test Files +7 passed \(7\)/);
      expect(db.serialize().equals(before)).toBe(true);
    });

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

    it('edits each kind of column when SWC has built it', async () => {
      const shop = baseApp().copy('shop');
      connect(shop, "type: 'better-sqlite3', database: ':memory:', synchronize: true");
      useBuilder(shop, 'swc');
      await shop.nest(ADD);
      await generateShop(shop);
      await shop.nest('build');
      await expectWorkingShop(await shop.serve('node', 'dist/main.js'));
    });
  });
}
