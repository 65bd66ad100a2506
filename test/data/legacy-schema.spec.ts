import { Type } from 'class-transformer';
import { IsDecimal } from 'class-validator';
import {
  Between,
  Column,
  Entity,
  JoinTable,
  ManyToMany,
  ManyToOne,
  MoreThan,
  Not,
  PrimaryGeneratedColumn,
  TableForeignKey,
} from 'typeorm';
import { make, refusalOf, useApp } from './app.js';
import { databaseKind } from './database.js';

const amount = { type: 'decimal', precision: 24, scale: 2, nullable: true } as const;

@Entity('members')
class Member {
  @PrimaryGeneratedColumn() id: number;
  @Column(amount) @IsDecimal() byRule: string | null;
  @Column(amount) @Type(() => String) byType: string | null;
  @Column(amount) byDefault: string | null = '0.00';
  @Column(amount) untold: string | number | null;
}

@Entity('clubs')
class Club {
  @PrimaryGeneratedColumn() id: number;
  @ManyToMany(() => Member) @JoinTable({ name: 'memberships' }) members: Member[];
}

@Entity('badges')
class Badge {
  @PrimaryGeneratedColumn() id: number;
  @ManyToOne(() => Member) member: Member;
}

class Amounts {
  byRule: unknown;
  byType: unknown;
  byDefault: unknown;
  untold: unknown;
}

const app = useApp({ entities: [Member, Club, Badge] });

const amountsOf = ({ id }: Member) =>
  app.db.from(Member).where({ id }).projectTo(Amounts).singleOrNull();

async function setOnDelete(name: string, onDelete: string) {
  const runner = app.dataSource.createQueryRunner();
  const { foreignKeys } = (await runner.getTable(name))!;
  const key = foreignKeys.find(({ referencedTableName }) => referencedTableName === 'members')!;
  await runner.dropForeignKey(name, key);
  await runner.createForeignKey(name, new TableForeignKey({ ...key, onDelete }));
  await runner.release();
}

test("a row in use is explained by the database's keys, not the entities'", async () => {
  await setOnDelete('memberships', 'RESTRICT');
  await setOnDelete('badges', 'CASCADE');
  const member = await app.save(new Member());
  await app.save(make(Club, { members: [member] }), make(Badge, { member }));
  const remove = async () => app.db.remove(await app.db.load(Member, member.id));
  expect((await refusalOf(app.command(remove))).errors).toEqual({
    '': ['This member cannot be deleted, as it is still in use by: club.'],
  });
});

test('a nullable decimal is text if a rule, @Type or a default says so', async () => {
  const given = { byRule: '1.50', byType: '2.50', byDefault: '3.50', untold: '4.50' };
  const member = await app.save(make(Member, given));
  expect(await amountsOf(member)).toEqual({ ...given, untold: 4.5 });
  const loaded = await app.command(() => app.db.load(Member, member.id));
  expect(loaded).toMatchObject({ ...given, untold: 4.5 });
});

// SQLite stores decimals in binary, so the digits are gone before they are read.
(databaseKind === 'sqlite' ? test.skip : test)('a decimal never loses digits', async () => {
  const member = await app.save(make(Member, { untold: '12345678901234567890.12' }));
  expect((await amountsOf(member))!.untold).toBe('12345678901234567890.12');
});

test('filter() skips an operator that has no value', async () => {
  await app.save(new Member());
  const members = app.db.from(Member);
  const none = undefined as number | undefined;
  for (const id of [MoreThan(none), Not(MoreThan(none)), Between(1e6, none), MoreThan(null)]) {
    expect(await members.filter({ id }).count()).toBe(await members.count());
  }
});
