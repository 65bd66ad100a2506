import { Module, type ModuleMetadata } from '@nestjs/common';
import { getDataSourceToken, TypeOrmModule } from '@nestjs/typeorm';
import { SliceFixture, type SliceFixtureOptions } from 'nestjs-feature-folders/testing';
import { DbModule } from 'nestjs-feature-folders/typeorm';
import { join } from 'node:path';
import {
  Column,
  DataSource,
  type DataSourceOptions,
  Entity,
  ManyToOne,
  MoreThan,
  PrimaryGeneratedColumn,
  type QueryRunner,
  type Relation,
} from 'typeorm';
import { createDatabase, databaseKind } from '../data/database.js';
import { tempFolder, whenDone } from '../support/app.js';

@Entity('parts')
class Part {
  @PrimaryGeneratedColumn() id: number;
  @Column() name: string;
  @Column('decimal', { precision: 8, scale: 2, nullable: true }) price: number | null;
  @Column({
    asExpression: 'length(name)',
    generatedType: 'STORED',
    insert: false,
    update: false,
    select: false,
  })
  size: number;
  @ManyToOne(() => Part, { onDelete: 'RESTRICT' }) parent: Relation<Part> | null;
}

@Entity('audits')
class Audit {
  @PrimaryGeneratedColumn() id: number;
  @Column() name: string;
}

const entities = [Part, Audit];
const AUDIT = 'INSERT INTO audits (name) VALUES (NEW.name);';
const TRIGGER =
  databaseKind === 'postgres'
    ? `CREATE FUNCTION audit() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN ${AUDIT} RETURN NEW; END';
       CREATE TRIGGER audit AFTER INSERT ON parts FOR EACH ROW EXECUTE FUNCTION audit()`
    : `CREATE TRIGGER audit AFTER INSERT ON parts FOR EACH ROW BEGIN ${AUDIT} END`;

/** Stands for an app's own database, and has one row. */
let real: DataSource;
let own: DataSourceOptions;

beforeAll(async () => {
  const database = await createDatabase();
  whenDone(database.drop);
  const file = databaseKind === 'sqlite' && { database: join(tempFolder(), 'real.sqlite') };
  own = { ...database.options, ...file, entities } as DataSourceOptions;
  real = await new DataSource({ ...own, synchronize: true }).initialize();
  whenDone(() => real.destroy());
  await real.manager.insert(Audit, { name: 'real' });
});

afterEach(async () => {
  expect(await real.manager.find(Audit)).toEqual([{ id: 1, name: 'real' }]);
});

/** With no database named, so that the fixture starts from the app's own options. */
async function start(metadata: ModuleMetadata, options: SliceFixtureOptions = {}) {
  class AppModule {}
  Module(metadata)(AppModule);
  const fixture = await SliceFixture.start(AppModule, { database: '', ...options });
  whenDone(() => fixture.close());
  return fixture;
}

const appWith = (more: object = {}) => ({
  imports: [TypeOrmModule.forRoot({ ...own, ...more }), DbModule.forRoot()],
});

async function exists(name: unknown) {
  const list = databaseKind === 'postgres' ? 'SELECT datname FROM pg_database' : 'SHOW DATABASES';
  return (await real.query(list)).some((row: object) => Object.values(row)[0] === name);
}

describe('rows', () => {
  let fixture: SliceFixture;
  const names = async (type: typeof Audit) =>
    (await fixture.findAll(type)).map(({ id, name }) => `${id} ${name}`);

  beforeAll(async () => {
    fixture = await start(appWith({ dropSchema: true }), {
      async seed(fixture) {
        await fixture.app.get(DataSource).query(TRIGGER);
        const parent = await fixture.insert(Part, { name: 'frame', price: 0.99 });
        await fixture.insert(Part, { name: 'bolt', parent });
      },
    });
  });
  beforeEach(() => fixture.reset());

  it('are found with their declared types', async () => {
    expect(await fixture.find(Part, 2, { relations: ['parent'] })).toMatchObject({
      price: null,
      parent: { price: 0.99 },
    });
    expect(await fixture.find(Part, 3)).toBeNull();
    expect(await fixture.findAll(Part, { price: null })).toMatchObject([{ id: 2 }]);
    expect(await fixture.findAll(Part, { price: MoreThan(0) })).toMatchObject([{ price: 0.99 }]);
    await expect(fixture.findAll(Part, { name: undefined })).rejects.toThrow(/undefined/i);
    await expect(fixture.find(class Stranger {}, 1)).rejects.toThrow('Stranger is not among');
  });

  it('go back to the seed, with their keys, and no trigger fires for that', async () => {
    const { manager } = fixture.app.get(DataSource);
    for (let round = 0; round < 2; round++) {
      expect(await fixture.insert(Part, { name: 'nut' })).toMatchObject({ id: 3 });
      expect(await names(Audit)).toEqual(['1 frame', '2 bolt', '3 nut']);
      await manager.delete(Part, 2);
      await manager.update(Part, 1, { name: 'changed', parent: { id: 3 } });
      await manager.update(Part, 3, { parent: { id: 1 } });
      await fixture.reset();
      expect([await names(Part), await names(Audit)]).toEqual(Array(2).fill(['1 frame', '2 bolt']));
    }
    await expect(manager.delete(Part, 1)).rejects.toThrow(/foreign key/i);
  });

  it('are counted as statements, the same on each database', async () => {
    const statements = await fixture.statements(async () => {
      await fixture.insert(Audit, { name: 'one' });
      await fixture.app.get(DataSource).manager.count(Audit);
    });
    expect(statements.map((sql) => sql.split(' ')[0])).toEqual(['INSERT', 'SELECT']);
  });
});

it('gives each data source a database of its own, however it is made, and drops it', async () => {
  const byHand = new DataSource(own);
  const fixture = await start({
    imports: [
      TypeOrmModule.forRootAsync({ useFactory: () => ({ ...own, entities: [Part] }) }),
      TypeOrmModule.forRoot({ ...own, entities: [Audit], name: 'audit' }),
      DbModule.forRoot(),
      DbModule.forRoot({ dataSource: 'audit' }),
    ],
    providers: [{ provide: 'byHand', useFactory: () => byHand.initialize() }],
  });
  expect(await fixture.insert(Audit, { name: 'test' })).toMatchObject({ id: 1 });
  expect(await byHand.manager.count(Audit)).toBe(0);
  const { database } = fixture.app.get<DataSource>(getDataSourceToken('audit')).driver;
  if (databaseKind !== 'sqlite') expect(await exists(database)).toBe(true);
  await fixture.close();
  if (databaseKind !== 'sqlite') expect(await exists(database)).toBe(false);
  expect([byHand.isInitialized, byHand.options]).toEqual([false, own]);
});

it('runs the migrations, and leaves nothing behind if they fail', async () => {
  let database: unknown;
  class Alter1797811200000 {
    async up(runner: QueryRunner) {
      database = runner.dataSource.driver.database;
      await runner.query('DELETE FROM audits');
    }
    async down() {}
  }
  const app = appWith({ migrations: [Alter1797811200000] });
  await expect(start(app)).rejects.toThrow(/migrations failed.*audits.*synchronize: true/);
  if (databaseKind !== 'sqlite') expect(await exists(database)).toBe(false);
  expect(await (await start(app, { synchronize: true })).findAll(Audit)).toEqual([]);
});

it('moves an app to another kind of database', async () => {
  const app = appWith({ type: 'postgres', url: undefined, extra: { max: 1 } });
  const database = process.env.TEST_DATABASE_URL ?? 'sqlite::memory:';
  const fixture = await start(app, { database });
  expect(fixture.app.get(DataSource).options.type).toBe(own.type);
  expect(await fixture.findAll(Audit)).toEqual([]);
  await expect(start(app, { database: 'sqlite:data/app.sqlite' })).rejects.toThrow('must be');
});

it('refuses a data source that is already connected, or is not yet', async () => {
  for (const useValue of [real, new DataSource(own)]) {
    await expect(start({ providers: [{ provide: DataSource, useValue }] })).rejects.toThrow(
      'would use its real database',
    );
  }
});

it('catches a data source that a hook initializes, and passes its failure on', async () => {
  const source = new DataSource(own);
  const useValue = { onModuleInit: () => source.initialize() };
  const app = { providers: [{ provide: 'hook', useValue }] };
  await expect(start(app, { database: 'nowhere:' })).rejects.toThrow('must be');
  await start(app);
  expect(await source.manager.count(Audit)).toBe(0);
});

if (databaseKind === 'sqlite') {
  it('resets a full-text index', async () => {
    const seed = async ({ app }: SliceFixture) => {
      await app.get(DataSource).query('CREATE VIRTUAL TABLE words USING fts5(text)');
      await app.get(DataSource).query("INSERT INTO words (rowid, text) VALUES (7, 'old saw')");
    };
    const fixture = await start(appWith(), { seed });
    const source = fixture.app.get(DataSource);
    await source.query("UPDATE words SET text = 'new saw'");
    await fixture.reset();
    expect(await source.query("SELECT rowid FROM words('old NOT new')")).toEqual([{ rowid: 7 }]);
  });
}

if (databaseKind === 'postgres') {
  it('follows a connection string, a replica and a schema', async () => {
    const { url } = own as { url: string };
    for (const more of [
      { url: undefined, extra: { connectionString: url } },
      { url: undefined, replication: { master: { url }, slaves: [{ url }] } },
      { schema: 'shop' },
    ]) {
      expect(await (await start(appWith(more))).findAll(Audit)).toEqual([]);
    }
  });
} else {
  it('refuses an entity that names a database', async () => {
    @Entity('audits', { database: real.driver.database })
    class Elsewhere {
      @PrimaryGeneratedColumn() id: number;
    }
    await expect(start(appWith({ entities: [Elsewhere] }))).rejects.toThrow(
      'Elsewhere names the database',
    );
  });
}
