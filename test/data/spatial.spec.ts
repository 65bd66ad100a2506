import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { make, useApp } from './app.js';
import { databaseKind } from './database.js';

const hasPostgis = databaseKind === 'postgres' && Boolean(process.env.TEST_POSTGIS);

(databaseKind === 'mysql' || hasPostgis ? describe : describe.skip)('spatial columns', () => {
  @Entity('depots')
  class Depot {
    @PrimaryGeneratedColumn() id: number;
    @Column('geometry', { srid: 4326 }) place: unknown;
    @Column(hasPostgis ? 'geography' : 'point', { nullable: true }) gate: unknown;
  }

  class DepotRow {
    place: unknown;
    gate: unknown;
  }

  const app = useApp({ entities: [Depot] });
  const point = (x: number, y: number) =>
    hasPostgis ? { type: 'Point', coordinates: [x, y] } : `POINT(${x} ${y})`;
  const stored = (id: number) => app.dataSource.manager.findOneByOrFail(Depot, { id });

  test('are written and read as TypeORM does', async () => {
    const first = { place: point(7.5, 47), gate: point(8, 46.25) };
    const second = { place: point(1, 2), gate: null };
    const depots = [make(Depot, first), make(Depot, second)];
    await app.save(...depots);
    const [{ id }, other] = depots;
    expect([await stored(id), await stored(other.id)]).toMatchObject([first, second]);
    expect(await app.db.from(Depot).orderBy('id').projectTo(DepotRow).toList()).toEqual([
      first,
      second,
    ]);
    await app.command(async () => {
      const depot = await app.db.load(Depot, id);
      expect(depot).toMatchObject(first);
      Object.assign(depot, { place: point(3, 4), gate: null });
    });
    expect(await stored(id)).toMatchObject({ place: point(3, 4), gate: null });
  });
});
