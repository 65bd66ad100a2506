import {
  AfterLoad,
  BeforeInsert,
  BeforeUpdate,
  ChildEntity,
  Column,
  CreateDateColumn,
  DefaultNamingStrategy,
  Entity,
  type EntitySubscriberInterface,
  In,
  ManyToOne,
  MoreThanOrEqual,
  OneToMany,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  type Relation,
  TableInheritance,
  UpdateDateColumn,
} from 'typeorm';
import { make, profile, refusalOf, useApp } from './app.js';
import { databaseKind } from './database.js';

const reverse = (text: string | null) => text && [...text].reverse().join('');

const salted = {
  to: (value?: object | null) => value && `${salt++}:${JSON.stringify(value)}`,
  from: (text: string | null) => text && JSON.parse(text.slice(text.indexOf(':') + 1)),
};
let salt = 0;

@Entity()
class Thing {
  @Column('text', { nullable: true, transformer: salted }) sealed: { pins: number[] } | null;
  @PrimaryColumn('bigint') id: string;
  @Column('decimal', { precision: 10, scale: 2, default: 1.5 }) priceText: string;
  @Column('simple-json', { nullable: true }) extra: { a: number; b: number[] } | null;
  @Column({ nullable: true }) seenAt: Date;
  @Column('date', { nullable: true }) day: string | Date;
  @Column({ nullable: true, transformer: { to: reverse, from: reverse } }) secret: string;
  @Column({ default: 'hash', select: false }) passwordHash: string;
  @OneToMany(() => Part, (part) => part.thing) parts: Part[];
}

@Entity()
class Part {
  @PrimaryColumn('bigint') thingId: string;
  @PrimaryColumn() code: string;
  @Column() position: number;
  @ManyToOne(() => Thing, (thing) => thing.parts) thing: Relation<Thing>;
}

@Entity()
class Post {
  @PrimaryGeneratedColumn('uuid') id: string;
  @Column() title: string;
  @Column() slug: string;
  @CreateDateColumn() createdAt: Date;
  @UpdateDateColumn() updatedAt: Date;
  @ManyToOne(() => Part) part: Part | null;
  wasLoaded = false;

  @BeforeInsert() @BeforeUpdate() setSlug() {
    this.slug = this.title.toLowerCase();
  }

  @AfterLoad() noteLoad() {
    this.wasLoaded = true;
  }
}

@Entity()
@TableInheritance({ column: { type: 'varchar', name: 'kind' } })
class Pet {
  @Column(databaseKind === 'sqlite' ? 'integer' : 'bigint', { nullable: true }) friendId:
    string | null;
  @ManyToOne(() => Pet) friend: Pet | null;
  @PrimaryGeneratedColumn({ type: databaseKind === 'sqlite' ? 'integer' : 'bigint' }) id: string;
  @Column() name: string;
  @ManyToOne(() => Pet) aRelationWhoseNameIsQuiteLongInItself: Pet | null;
}

@ChildEntity()
class Cat extends Pet {
  @Column() lives: number;
}

class ThingRow {
  id: string;
  priceText: string;
  extra: object;
  seenAt: Date;
  day: string;
  secret: string;
}
class PartForm {
  code: string;
}
class ThingForm {
  parts: PartForm[];
}
class PostRow {
  partCode: string;
  partThingId: string;
}
class Lineage {
  second: string;
  third: string;
}

class SnakeCase extends DefaultNamingStrategy {
  override columnName(property: string, custom: string | undefined, prefixes: string[]) {
    return super
      .columnName(property, custom ?? '', prefixes)
      .replace(/[A-Z]/g, (c) => `_${c.toLowerCase()}`);
  }

  override joinColumnName(relation: string, referenced: string) {
    return this.columnName(super.joinColumnName(relation, referenced), undefined, []);
  }
}

const up = 'aRelationWhoseNameIsQuiteLongInItself';
const maps = profile((createMap) => {
  createMap(Part, PartForm).reverseMap();
  createMap(Thing, ThingForm).reverseMap();
  createMap(Pet, Lineage)
    .forMember('second', (m) => m.from(`${up}.${up}.name`))
    .forMember('third', (m) => m.from(`${up}.${up}.${up}.name`));
});
const app = useApp({
  entities: [Thing, Part, Post, Pet, Cat],
  providers: [maps],
  dataSource: { namingStrategy: new SnakeCase() },
});
const rowOf = (id: string) => app.db.from(Thing).where({ id }).projectTo(ThingRow).singleOrNull();
const BIG = '9007199254740993';

test('a big key keeps every digit, and is not taken for its neighbour', async () => {
  const parts = (code: string) => [make(Part, { code, position: 0 })];
  await app.save(
    make(Thing, { id: BIG, parts: parts('odd') }),
    make(Thing, { id: '9007199254740992', parts: parts('even') }),
  );
  expect((await rowOf(BIG))?.id).toBe(BIG);
  expect(
    await app.db
      .from(Thing)
      .where({ id: In([BIG, '77']) })
      .projectTo(ThingForm)
      .toList(),
  ).toEqual([{ parts: [{ code: 'odd' }] }]);
  expect(
    await app.command(() => app.db.load(Thing, BigInt(BIG), { relations: ['parts'] })),
  ).toMatchObject({ id: BIG, parts: [{ thingId: BIG }] });
  expect(await rowOf('9'.repeat(25))).toBeNull();
});

test('a generated big key keeps every digit', async () => {
  const { options } = app.dataSource;
  if (options.type === 'postgres')
    await app.dataSource.query("SELECT setval('pet_id_seq', 9007199254740992)");
  else await app.save(make(Pet, { id: '9007199254740992', name: 'Before' }));
  expect((await app.save(make(Pet, { name: 'Big' }))).id).toBe(BIG);
  const { id } = await app.save(make(Pet, { name: 'Friend', friendId: BIG }));
  expect((await app.command(() => app.db.load(Pet, id))).friendId).toBe(BIG);
});

test('values come back as they were saved, and equal ones are not written again', async () => {
  const seenAt = new Date('2024-03-01T10:00:00Z');
  const values = { id: '1', seenAt, extra: { a: 1, b: [2] }, day: '2024-03-01', secret: 'abc' };
  await app.save(make(Thing, values));
  expect(await rowOf('1')).toEqual({ ...values, priceText: '1.50' });
  expect(await app.dataSource.query('SELECT secret FROM thing WHERE id = 1')).toEqual([
    { secret: 'cba' },
  ]);
  expect(
    await app.db
      .from(Thing)
      .where({ secret: 'abc', seenAt })
      .where({ seenAt: In([seenAt]) })
      .where({ seenAt: MoreThanOrEqual(seenAt) })
      .count(),
  ).toBe(1);
  const edit = (change: (thing: Thing) => unknown) =>
    app.writesOf(() => app.command(async () => change(await app.db.load(Thing, '1'))));
  const same = { seenAt: new Date(seenAt), extra: { b: [2], a: 1 }, priceText: 1.5, secret: 'abc' };
  expect(await edit((thing) => Object.assign(thing, same))).toEqual([]);
  expect(await edit((thing) => expect(thing.passwordHash).toBeUndefined())).toEqual([]);
  expect(await edit((thing) => thing.extra!.b.push(3))).toHaveLength(1);
  expect((await rowOf('1'))?.extra).toEqual({ a: 1, b: [2, 3] });
});

test('an object behind a transformer that never repeats itself is written only if changed', async () => {
  await app.save(make(Thing, { id: '3', sealed: { pins: [1] } }));
  const load = () => app.db.load(Thing, '3');
  expect(await app.writesOf(() => app.command(load))).toEqual([]);
  await app.command(async () => (await load()).sealed!.pins.push(2));
  expect((await app.command(load)).sealed).toEqual({ pins: [1, 2] });
});

test('a day is the same day in the time zone of this process', async () => {
  const days = ['2024-03-01', new Date('2024-03-01'), new Date(2024, 2, 1)];
  for (const [index, day] of days.entries()) {
    const { id } = await app.save(make(Thing, { id: `1${index}`, day }));
    expect((await rowOf(id))?.day).toBe('2024-03-01');
    expect((await app.command(() => app.db.load(Thing, id))).day).toBe('2024-03-01');
  }
  const [{ n }] = await app.dataSource.query(
    "SELECT COUNT(*) AS n FROM thing WHERE id >= 10 AND day = '2024-03-01'",
  );
  expect(Number(n)).toBe(3);
});

test('composite keys are reconciled, loaded and referred to', async () => {
  const form = (...codes: string[]) => make(ThingForm, { parts: codes.map((code) => ({ code })) });
  await app.save(app.mapper.mapOnto(form('a', 'b'), make(Thing, { id: '2' })));
  await app.command(async () => {
    app.mapper.mapOnto(form('c', 'b'), await app.db.load(Thing, '2', { relations: ['parts'] }));
    app.db.add(
      make(Post, { title: 'Part', part: await app.db.load(Part, { thingId: '2', code: 'b' }) }),
    );
  });
  expect(await app.db.from(Thing).where({ id: '2' }).projectTo(ThingForm).singleOrNull()).toEqual(
    form('c', 'b'),
  );
  expect(
    await app.db
      .from(Post)
      .where({ part: { position: 1 } })
      .projectTo(PostRow)
      .toList(),
  ).toEqual([{ partCode: 'b', partThingId: '2' }]);
});

test('listeners, subscribers and date columns run, inside the transaction', async () => {
  const seen: unknown[] = [];
  const subscriber: EntitySubscriberInterface<Post> = {
    listenTo: () => Post,
    afterInsert: async ({ entity }) =>
      seen.push(await app.dataSource.manager.countBy(Post, { id: entity.id })),
    afterUpdate: ({ databaseEntity, updatedColumns }) =>
      void seen.push(
        databaseEntity.title,
        updatedColumns.map((column) => column.propertyName),
      ),
    afterRemove: ({ entityId }) => void seen.push(entityId),
  };
  app.dataSource.subscribers.push(subscriber);
  const { id } = await app.save(make(Post, { title: 'Old', updatedAt: new Date(2020, 0) }));
  const post = await app.command(async () =>
    Object.assign(await app.db.load(Post, id), { title: 'New' }),
  );
  const stored = await app.dataSource.manager.findOneByOrFail(Post, { id });
  expect([post.wasLoaded, stored.slug, stored.updatedAt >= stored.createdAt]).toEqual([
    true,
    'new',
    true,
  ]);
  await app.command(() => app.db.remove(stored));
  expect(seen).toEqual([1, 'Old', ['title', 'slug'], id]);
  await app.dataSource.manager.save(make(Post, { title: 'By a repository' }));
  expect(seen).toHaveLength(5);
  app.dataSource.subscribers.pop();
});

test('text that is no uuid finds nothing', async () => {
  expect(await app.db.from(Post).where({ id: 'abc' }).count()).toBe(0);
  expect((await refusalOf(app.command(() => app.db.load(Post, 'abc')))).status).toBe(404);
});

test('entities that share a table keep their classes', async () => {
  const { id } = await app.save(make(Cat, { name: 'Tom', lives: 9 }), make(Pet, { name: 'Tom' }));
  expect(await app.db.from(Cat).where({ name: 'Tom' }).count()).toBe(1);
  const pet = await app.command(() => app.db.load(Pet, id));
  expect([pet.constructor, (pet as Cat).lives]).toEqual([Cat, 9]);
});

test('paths that are alike in their first 63 bytes each have their own value', async () => {
  const pet = ['3', '2', '1', '0'].reduce<Pet | null>(
    (parent, name) => make(Pet, { name, [up]: parent }),
    null,
  );
  const { id } = await app.save(pet!);
  expect(await app.db.from(Pet).where({ id }).projectTo(Lineage).singleOrNull()).toEqual({
    second: '2',
    third: '3',
  });
});
