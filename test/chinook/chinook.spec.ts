import { make, profile, refusalOf, TestCommand, useApp } from '../data/app.js';
import {
  Album,
  Employee,
  entities,
  Invoice,
  InvoiceLine,
  loadChinook,
  named,
  Track,
} from './entities.js';

class TrackRow {
  id: number;
  name: string;
  unitPrice: number;
  albumId: number;
  albumTitle: string;
  albumArtistName: string;
  genreName: string;
}
class LineRow {
  trackName: string;
  amount: number;
}
class InvoiceRow {
  invoiceId: number;
  sum: number;
  lineCount: number;
  lines: LineRow[];
}
class EmployeeRow {
  lastName: string;
  managerName: string | null;
}
class AlbumRow {
  albumId: number;
  trackIds: number[];
}
class AlbumTitle {
  title: string;
  artistName: string;
}
class EditTrack extends TestCommand {
  albumId: number;
  genreId: number;
  unitPrice: number;
}

const maps = profile((createMap) => {
  createMap(Track, TrackRow).forMember('id', (m) => m.from('trackId'));
  createMap(InvoiceLine, LineRow).forMember('amount', (m) => m.sql('{unitPrice} * {quantity}'));
  createMap(Invoice, InvoiceRow).forMember('sum', (m) =>
    m.sum('lines', '{unitPrice} * {quantity}'),
  );
  createMap(Employee, EmployeeRow).forMember('managerName', (m) =>
    m.format('{manager.lastName}, {manager.firstName}'),
  );
});

const app = useApp({ entities, providers: [maps], dataSource: { synchronize: false } });

beforeAll(() => loadChinook(app.dataSource));

function bySql(sql: string): Promise<Record<string, any>[]> {
  return app.dataSource.query(sql.replace(/(?<!")\b[A-Z][a-z]\w+/g, named));
}

async function inStatements<T>(count: number, read: () => Promise<T>): Promise<T> {
  let result!: T;
  expect(await app.statementsOf(async () => (result = await read()))).toHaveLength(count);
  return result;
}

test('tracks with album, artist and genre agree with SQL, in one statement', async () => {
  const expected = await bySql(`
    SELECT t.TrackId AS id, t.Name AS name, CAST(t.UnitPrice AS float) AS "unitPrice",
      t.AlbumId AS "albumId", a.Title AS "albumTitle", r.Name AS "albumArtistName",
      g.Name AS "genreName"
    FROM Track t JOIN Album a ON a.AlbumId = t.AlbumId JOIN Artist r ON r.ArtistId = a.ArtistId
      JOIN Genre g ON g.GenreId = t.GenreId
    ORDER BY t.TrackId`);
  expect(expected).toHaveLength(3503);
  expect(await inStatements(1, () => app.db.from(Track).projectTo(TrackRow).toList())).toEqual(
    expected,
  );
});

test('invoices with lines and totals agree with SQL, in two statements', async () => {
  const invoices = await bySql('SELECT InvoiceId AS id, Total AS total FROM Invoice ORDER BY 1');
  const lines = await bySql(`
    SELECT l.InvoiceId AS id, t.Name AS name, l.UnitPrice * l.Quantity AS amount
    FROM InvoiceLine l JOIN Track t ON t.TrackId = l.TrackId ORDER BY l.InvoiceLineId`);
  const expected = invoices.map(({ id, total }) => {
    const own = lines
      .filter((line) => line.id === id)
      .map(({ name, amount }) => ({ trackName: name, amount: Number(amount) }));
    return { invoiceId: id, sum: Number(total), lineCount: own.length, lines: own };
  });
  expect([invoices.length, lines.length]).toEqual([412, 2240]);
  expect(await inStatements(2, () => app.db.from(Invoice).projectTo(InvoiceRow).toList())).toEqual(
    expected,
  );
});

test('employees with managers agree with SQL, in one statement', async () => {
  const expected = await bySql(`
    SELECT e.LastName AS "lastName", m.LastName || ', ' || m.FirstName AS "managerName"
    FROM Employee e LEFT JOIN Employee m ON m.EmployeeId = e.ReportsTo ORDER BY e.EmployeeId`);
  expect(expected[0]).toEqual({ lastName: 'Adams', managerName: null });
  expect(
    await inStatements(1, () => app.db.from(Employee).projectTo(EmployeeRow).toList()),
  ).toEqual(expected);
});

test('albums with their tracks page by album', async () => {
  const { items, total } = await inStatements(3, () =>
    app.db.from(Album).projectTo(AlbumRow).toPage({ pageSize: 10 }),
  );
  expect(items.map(({ albumId }) => albumId)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
  expect([total, items[0].trackIds.length]).toEqual([347, 10]);
});

test('a page is sorted by a column that is not projected', async () => {
  const albums = app.db.from(Album).orderBy('-artistId').projectTo(AlbumTitle);
  expect((await albums.toPage({ page: 2, pageSize: 10 })).items).toEqual(
    await bySql(`
      SELECT a.Title AS title, r.Name AS "artistName"
      FROM Album a JOIN Artist r ON r.ArtistId = a.ArtistId
      ORDER BY a.ArtistId DESC, a.AlbumId LIMIT 10 OFFSET 10`),
  );
});

test.each([
  ['%', 2],
  ['_', 0],
  ['\\', 4],
])('searching track names for %s finds %d', async (text, count) => {
  expect(await app.db.from(Track).search(text, ['name']).count()).toBe(count);
});

test('renaming an album that was loaded with one track keeps all its tracks', async () => {
  const writes = await app.writesOf(() =>
    app.command(async () => {
      (await app.db.load(Track, 1, { relations: ['album'] })).album.title = 'Renamed';
    }),
  );
  expect(writes).toHaveLength(1);
  expect(
    await app.db
      .from(Track)
      .where({ album: { title: 'Renamed' } })
      .count(),
  ).toBe(10);
});

test('a track is edited by the keys of its relations, and is kept while invoices use it', async () => {
  const edit = (genreId: number) => {
    const form = make(EditTrack, { albumId: 2, genreId, unitPrice: 0.99 });
    return app.command(async () => app.mapper.mapOnto(form, await app.db.load(Track, 2)), form);
  };
  expect(await app.writesOf(() => edit(1))).toEqual([]);
  await edit(2);
  expect(
    await app.db
      .from(Track)
      .where({ trackId: 2, genre: { name: 'Jazz' } })
      .exists(),
  ).toBe(true);
  expect(Object.keys((await refusalOf(edit(999))).errors!)).toEqual(['genreId']);
  expect(
    await refusalOf(app.command(async () => app.db.remove(await app.db.load(Track, 2)))),
  ).toEqual({
    status: 409,
    errors: {
      '': [expect.stringMatching(/^This track cannot be deleted, .* in use by: invoice line/)],
    },
  });
});
