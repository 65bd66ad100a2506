import { Column, Entity, JoinColumn, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { make, refusalOf, useApp } from './app.js';

const code = { type: 'varchar', length: 10, nullable: true } as const;

@Entity('regions')
class Region {
  @PrimaryGeneratedColumn() id: number;
  @Column({ ...code, unique: true }) code: string;
  @Column(code) parentCode: string | null;
  @ManyToOne(() => Region)
  @JoinColumn({ name: 'parentCode', referencedColumnName: 'code' })
  parent: Region | null;
}

@Entity('shops')
class Shop {
  @PrimaryGeneratedColumn() id: number;
  @ManyToOne(() => Region) @JoinColumn({ referencedColumnName: 'code' }) region: Region;
}

const app = useApp({ entities: [Region, Shop] });
const ids: Record<string, number> = {};

beforeAll(async () => {
  const north = await app.save(make(Region, { code: 'north' }));
  const coast = await app.save(make(Region, { code: 'coast', parentCode: 'north' }));
  await app.save(make(Shop, { region: coast }));
  Object.assign(ids, { north: north.id, coast: coast.id });
});

const ways = {
  Db: async (id: number, values: object) => Object.assign(await app.db.load(Region, id), values),
  'a repository': (id: number, values: object) =>
    app.dataSource.getRepository(Region).update(id, values),
};

describe.each(Object.entries(ways))('through %s', (_way, change) => {
  test.each([
    ['another table', 'coast'],
    ['the same table', 'north'],
  ])('changing a value that %s refers to is a 409', async (_user, name) => {
    expect(await refusalOf(app.command(() => change(ids[name], { code: 'other' })))).toEqual({
      status: 409,
      errors: {
        '': ['This region is still in use, so a value that others refer to cannot be changed.'],
      },
    });
    expect(await app.db.from(Region).where({ code: name }).count()).toBe(1);
  });

  test('pointing a row that is in use at no row is a 400', async () => {
    expect(await refusalOf(app.command(() => change(ids.coast, { parentCode: 'none' })))).toEqual({
      status: 400,
      errors: { '': ['Something that this refers to does not exist.'] },
    });
  });
});
