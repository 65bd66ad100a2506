import { IsInt, IsNumber, IsOptional, IsString } from 'class-validator';
import fc from 'fast-check';
import {
  Column,
  CreateDateColumn,
  DeleteDateColumn,
  Entity,
  JoinColumn,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  type Relation,
} from 'typeorm';
import { addressOf, partsOf } from '../../libs/admin/model/address.js';
import { databaseKind } from '../data/database.js';
import { type Admin, startAdmin } from './shop.js';

@Entity('countries')
class Country {
  @PrimaryColumn({ length: 20 }) id: string;
  @Column({ length: 20 }) name: string;
}

@Entity('shelves')
class Shelf {
  @PrimaryColumn({ length: 20 }) aisle: string;
  @PrimaryColumn() number: number;
  @Column({ length: 20 }) name: string;
  @OneToMany('Box', 'shelf') boxes: Box[];
  @OneToMany('ShelfNote', 'shelf') notes: ShelfNote[];
}

@Entity('shelf_notes')
class ShelfNote {
  @PrimaryColumn({ length: 20 }) aisle: string;
  @PrimaryColumn() number: number;
  @PrimaryColumn({ length: 2 }) language: string;
  @Column({ length: 20 }) text: string;
  @ManyToOne(() => Shelf, (shelf) => shelf.notes, { nullable: false })
  @JoinColumn([
    { name: 'aisle', referencedColumnName: 'aisle' },
    { name: 'number', referencedColumnName: 'number' },
  ])
  shelf: Relation<Shelf>;
}

@Entity('boxes')
class Box {
  @PrimaryGeneratedColumn() id: number;
  @ManyToOne(() => Shelf, (shelf) => shelf.boxes) shelf: Relation<Shelf> | null;
}

class Place {
  @Column('varchar', { length: 20, nullable: true }) city: string | null;
}

@Entity('samples')
class Sample {
  @PrimaryGeneratedColumn('uuid') key: string;
  @Column('uuid', { nullable: true }) batch: string | null;
  @Column('simple-enum', { enum: ['new', 'old'], default: 'new' }) state: string;
  @Column('simple-json', { nullable: true }) data: object | null;
  @Column('bigint', { nullable: true }) big: string | null;
  @Column({ type: Date, nullable: true }) seenAt: Date | null;
  @Column('boolean', { nullable: true }) maybe: boolean | null;
  @Column('varchar', { length: 20, nullable: true }) version: string | null;
  @Column('varchar', { length: 20, nullable: true }) page: string | null;
  @Column('varchar', { length: 20, nullable: true }) title: string | null;
  @Column(() => Place) place: Place;
  @ManyToOne(() => Country) country: Country | null;
  @CreateDateColumn() createdAt: Date;
  @DeleteDateColumn() deletedAt: Date | null;
}

@Entity('balances')
class Balance {
  @PrimaryGeneratedColumn() id: number;
  @Column({ length: 20 }) name: string;
  @Column('decimal', { precision: 30, scale: 10, nullable: true }) wide: string | null;
  @Column('decimal', { precision: 15, scale: 2, nullable: true }) narrow: number | null;
  @Column('decimal', { precision: 30, scale: 2, nullable: true })
  @IsOptional()
  @IsNumber()
  told: number | null;
}

let admin: Admin;

beforeAll(async () => {
  const entities = [Country, Shelf, ShelfNote, Box, Sample, Balance];
  admin = await startAdmin(entities, { entities, authorize: () => true }, { adapter: 'node' });
});

const send = (method: string, path: string, body?: unknown) =>
  admin.client.json(method, `/admin/api/${path}`, body);
const get = async (path: string) => (await send('GET', path)).body;

test('an address gives its key back, whatever is in it', () => {
  const part = fc.oneof(
    fc.string({ unit: fc.constantFrom(...'!~,/2C-7E.'), maxLength: 5 }),
    fc.constantFrom('new', 'Bulk'),
  );
  const property = fc.property(fc.array(part, { minLength: 1, maxLength: 3 }), (key) => {
    expect(partsOf(addressOf(key))).toEqual(key);
    expect(addressOf(key)).not.toMatch(/[,/]|^(new|bulk|\.\.?|)$/i);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.each(['new', 'a,b~c', '50%/é!21', '..'])(
  'the text key %j can be opened, edited and deleted',
  async (id) => {
    const created = await admin.client.submit('/admin/countries/new', { id, name: 'First' });
    const details = await admin.client.get(created.headers.get('location')!);
    expect(
      (await admin.client.submit(details.$('a.primary').attr('href')!, { name: 'Second' })).status,
    ).toBe(303);
    expect((await send('PATCH', 'countries/bulk', [{ id, name: 'Third' }])).status).toBe(204);
    expect((await get('countries')).items).toEqual([{ id, name: 'Third' }]);
    await admin.client.submit(details.$('a.danger').attr('href')!);
    const location = (await send('POST', 'countries', { id, name: 'Again' })).headers.get(
      'location',
    )!;
    expect((await admin.client.json('PATCH', location, { name: 'Last' })).status).toBe(204);
    expect((await admin.client.get(location)).body).toEqual({ id, name: 'Last' });
    expect((await admin.client.json('DELETE', location, undefined)).status).toBe(204);
  },
);

test('an entity with a composite key, and those that refer to it, can be listed and edited', async () => {
  const notes = [{ language: 'en', text: 'Top' }];
  const shelves = [
    { aisle: 'A~1', number: 1, name: 'Low', notes },
    { aisle: 'B', number: 1, name: 'High' },
  ];
  expect((await send('POST', 'shelves/bulk', shelves)).body).toEqual([
    { id: 'A!7E1~1' },
    { id: 'B~1' },
  ]);
  expect((await send('POST', 'shelves', shelves[1])).status).toBe(409);
  const { id } = (await send('POST', 'boxes', { shelfId: 'A!7E1~1' })).body;
  expect(await get(`boxes/${id}`)).toEqual({ id, shelfAisle: 'A~1', shelfNumber: 1 });
  expect((await admin.client.get('/admin/boxes?sort=shelf')).$('tbody td').eq(2).text()).toBe(
    'Low',
  );
  expect((await get('shelves/A!7E1~1/boxes')).total).toBe(1);
  expect((await send('DELETE', 'shelves/A!7E1~1')).status).toBe(409);

  await admin.client.submit(`/admin/boxes/edit/${id}`, { shelfId: 'B~1' });
  expect((await get('boxes?shelfId=B~1')).total).toBe(1);
  for (const shelfId of ['B~2', 'B', 'B~x']) {
    expect(Object.keys((await send('PATCH', `boxes/${id}`, { shelfId })).body.errors)).toEqual([
      'shelfId',
    ]);
  }
  await admin.client.submit(`/admin/boxes/edit/${id}`, { shelfId: '' });
  expect(await get(`boxes/${id}`)).toEqual({ id, shelfAisle: null, shelfNumber: null });

  await admin.client.submit('/admin/shelves/edit/A!7E1~1', {
    name: 'Lowest',
    'notes[0].text': 'Bottom',
  });
  expect(await get('shelf-notes/A!7E1~1~en')).toMatchObject({ text: 'Bottom' });
  await admin.client.submit('/admin/shelves/edit/A!7E1~1', { 'notes[0].language': 'de' });
  await admin.client.submit('/admin/shelf-notes/new', {
    shelfId: 'B~1',
    language: 'fr',
    text: 'Haut',
  });
  await admin.client.submit('/admin/shelf-notes/edit/B~1~fr', { text: 'Bas' });
  expect((await get('shelf-notes')).items).toMatchObject([
    { id: 'A!7E1~1~de', text: 'Bottom' },
    { id: 'B~1~fr', text: 'Bas' },
  ]);
  expect((await send('DELETE', 'shelves/bulk', ['A!7E1~1', 'B~1'])).status).toBe(204);
  expect((await get('shelf-notes')).total).toBe(0);
});

test('each kind of column survives its form, and filters by its type', async () => {
  const values = {
    ...{
      batch: '0b6a1c3e-7d52-4f7e-9b1a-2f6d8c4e5a70',
      state: 'old',
      data: { a: [1] },
      big: '9007199254740993',
    },
    ...{
      seenAt: '2024-03-01T10:20:30.000Z',
      maybe: null,
      version: '1.2',
      page: 'p',
      title: 't',
      placeCity: 'Bern',
    },
  };
  const { id } = (await send('POST', 'samples', values)).body;
  const row = await get(`samples/${id}`);
  expect(row).toEqual({ ...values, id, key: id, countryId: null, createdAt: expect.any(String) });
  expect((await admin.client.submit(`/admin/samples/edit/${id}`)).status).toBe(303);
  expect(await get(`samples/${id}`)).toEqual(row);
  const refused = await admin.client.submit(`/admin/samples/edit/${id}`, {
    title: 'Typed',
    batch: 'abc',
  });
  if (admin.dataSource.options.type !== 'better-sqlite3') {
    expect([refused.status, refused.$('[name=title]').val()]).toEqual([400, 'Typed']);
  }
  const totals = {
    'batch=abc': 0,
    'key=abc': 0,
    'search=abc-x': 0,
    'state=old': 1,
    'pageIs=q': 0,
    'big=9007199254740992': 0,
    'seenAtFrom=2024-03-01T10:00Z': 1,
    'seenAtTo=2024-03-01T10:00Z': 0,
    'placeCity=Bern&sort=placeCity': 1,
  };
  for (const [search, total] of Object.entries(totals)) {
    expect([search, (await get(`samples?${search}`)).total]).toEqual([search, total]);
    expect((await admin.client.get(`/admin/samples?${search}`)).status).toBe(200);
  }
  expect((await send('GET', 'samples/abc')).status).toBe(404);
  expect((await admin.client.get(`/admin/samples/details/${id}`)).text).toContain('Bern');
  await send('DELETE', `samples/${id}`);
  expect((await get('samples')).total).toBe(0);
  expect(await admin.dataSource.manager.count(Sample, { withDeleted: true })).toBe(1);
});

test('a nullable decimal that may outgrow a number keeps its digits through each edit', async () => {
  // SQLite stores a decimal as a float.
  const isExact = admin.dataSource.options.type !== 'better-sqlite3';
  for (const wide of ['0.0000001000', ...(isExact ? ['12345678901234567890.0123456789'] : [])]) {
    const values = { name: 'First', wide, narrow: 1.5, told: 2.5 };
    const { id } = (await send('POST', 'balances', values)).body;
    expect(await get(`balances/${id}`)).toEqual({ id, ...values });
    const form = await get(`balances/edit/${id}`);
    expect((await send('PUT', `balances/${id}`, form)).status).toBe(204);
    const saved = await admin.client.submit(`/admin/balances/edit/${id}`, { name: 'Second' });
    expect(saved.status).toBe(303);
    expect((await get(`balances?wide=${wide}`)).items).toEqual([{ id, ...values, name: 'Second' }]);
  }
});

(databaseKind === 'postgres' ? test : test.skip)(
  "PostgreSQL's own types survive an edit, and are edited where the property tells how",
  async () => {
    @Entity('hosts')
    class Host {
      @PrimaryGeneratedColumn() id: number;
      @Column() name: string;
      @Column('interval') lease: string;
      @Column('point') spot: string;
      @Column('inet') address: string;
      @Column('text', { array: true }) @IsString({ each: true }) aliases: string[];
      @Column('int', { array: true }) @IsInt({ each: true }) ports: number[];
      @Column('interval', { default: '1 hour' }) untold: object;
    }
    const { client } = await startAdmin([Host], { entities: [Host], authorize: () => true });
    const values = {
      ...{ name: 'First', lease: '1 mon 2 days 03:04:05', spot: '(1.5,2)', address: '10.0.0.1' },
      ...{ aliases: ['a,b', 'c"d'], ports: [80, 443] },
    };
    const { id } = (await client.json('POST', '/admin/api/hosts', values)).body;
    const path = `/admin/api/hosts/${id}`;
    const form = (await client.get(`/admin/api/hosts/edit/${id}`)).body;
    expect(form).toEqual({ id, ...values });
    expect((await client.json('PUT', path, form)).status).toBe(204);
    expect((await client.json('PATCH', path, { lease: 'soon' })).status).toBe(400);
    await client.submit(`/admin/hosts/edit/${id}`, { name: 'Second' });
    expect((await client.get(path)).body).toEqual({ ...form, name: 'Second', untold: '01:00:00' });
    await client.submit(`/admin/hosts/edit/${id}`, { lease: '90 minutes', 'ports[1]': '8443' });
    expect((await client.get(path)).body).toMatchObject({ lease: '01:30:00', ports: [80, 8443] });
  },
);

test('a stored value that a client can only send back as null is kept', async () => {
  const isPostgres = databaseKind === 'postgres';
  @Entity('readings')
  class Reading {
    @PrimaryGeneratedColumn() id: number;
    @Column('simple-enum', { enum: ['', 'high'], nullable: true }) level: string | null;
    @Column('float', { nullable: true }) ratio: number | null;
    @Column({ type: Date, nullable: true }) until: Date | null;
  }
  const entities = [Reading];
  const { client, dataSource } = await startAdmin(entities, { entities, authorize: () => true });
  const others = isPostgres ? "'NaN', 'infinity'" : '2, NULL';
  await dataSource.query(`INSERT INTO readings VALUES (1, '', ${others})`);
  const stored = await dataSource.manager.find(Reading);
  const form = (await client.get('/admin/api/readings/edit/1')).body;
  expect((await client.json('PUT', '/admin/api/readings/1', form)).status).toBe(204);
  expect((await client.submit('/admin/readings/edit/1')).status).toBe(isPostgres ? 400 : 303);
  expect(await dataSource.manager.find(Reading)).toEqual(stored);
  await client.json('PATCH', '/admin/api/readings/1', { level: 'high', ratio: 1 });
  await client.json('PATCH', '/admin/api/readings/1', { level: null, ratio: null });
  expect(await dataSource.manager.find(Reading)).toMatchObject([{ level: null, ratio: null }]);
});
