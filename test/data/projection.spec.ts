import { Injectable } from '@nestjs/common';
import { Type } from 'class-transformer';
import { isEntity } from '../../libs/common/index.js';
import { storedTypeOf } from '../../libs/fields/index.js';
import { make, profile, useApp } from './app.js';
import {
  Album,
  ApprovalList,
  entities,
  Group,
  newAlbum,
  newUser,
  Track,
  User,
} from './entities.js';

class Person {
  id: number;
  lastName: string;
}
class Place {
  city: string | null;
}
class UserRow {
  fullName: string;
  managerName: string | null;
  managerLastName: string | null;
  active: boolean;
  role: string;
  hiredOn: string | null;
  limit: number | null;
  addressCity: string | null;
  reportCount: number;
}
class UserTree {
  @Type(() => Person) manager: Person | null;
  @Type(() => Place) address: Place;
  @Type(() => Person) reports: Person[];
}
class GroupRow {
  name: string;
  approverIds: number[];
}
class ListRow {
  name: string;
  ownerId: number;
  recipientCount: number;
  groups: GroupRow[];
  emails: string[];
}
class TrackRow {
  name: string;
  albumTitle: string | null;
  earned: number;
  isHit: boolean;
}
class AlbumRow {
  title: string;
  trackCount: number;
  plays: number;
  earned: number;
  trackNames: string[];
}
class Badge {
  lastName: string;
  shout: string;
  domain: string;
}

@Injectable()
class Shouter {
  calls = 0;

  async resolve(rows: Badge[]) {
    this.calls++;
    return rows.map(({ lastName }) => lastName.toUpperCase());
  }
}

@Injectable()
class Domains {
  resolve(emails: string[]) {
    return emails.map((email) => email.split('@')[1]);
  }
}

const maps = profile((createMap) => {
  createMap(User, UserRow)
    .forMember('fullName', (m) => m.format('{lastName}, {firstName}'))
    .forMember('managerName', (m) => m.format("{manager.lastName}'s \\ {manager.firstName}?"));
  createMap(Group, GroupRow);
  createMap(ApprovalList, ListRow)
    .forMember('recipientCount', (m) => m.count('groups.approvers'))
    .forMember('groups', (m) => m.from('groups').orderBy('rank'))
    .forMember('emails', (m) => m.from('groups.approvers.email').orderBy('-lastName'));
  createMap(Track, TrackRow)
    .forMember('earned', (m) => m.sql('{price} * {plays}'))
    .forMember('isHit', (m) => m.sql('{plays} > 2'));
  createMap(Album, AlbumRow)
    .forMember('plays', (m) => m.sum('tracks.plays'))
    .forMember('earned', (m) => m.sum('tracks', '{price} * {plays}'))
    .forMember('trackNames', (m) => m.from('tracks.name').orderBy('-name'));
  createMap(User, Badge)
    .forMember('shout', (m) => m.resolve(Shouter))
    .forMember('domain', (m) => m.resolve(Domains, 'email'));
});

const app = useApp({ entities, providers: [maps, Shouter, Domains] });
const address = { city: 'Oslo', street: null };
const boss = newUser({
  lastName: 'Boss',
  firstName: 'Bo',
  hiredOn: '2024-03-01',
  limit: 0.99,
  address,
});
const clerk = newUser({ lastName: 'Clerk', firstName: 'Cy', active: false, manager: boss });

beforeAll(async () => {
  const groups = [
    make(Group, { name: 'Second', rank: 1, approvers: [boss, clerk] }),
    make(Group, { name: 'First', rank: 0, approvers: [clerk] }),
  ];
  const deletedAt = new Date();
  await app.save(
    boss,
    clerk,
    make(ApprovalList, { name: 'Full', owner: boss, groups }),
    make(ApprovalList, { name: 'Empty', owner: clerk }),
    newAlbum(
      'Hits',
      { name: 'A', plays: 3 },
      { name: 'B', plays: 2, price: 0.1 },
      { name: 'X', deletedAt },
    ),
    newAlbum('Silence'),
    Object.assign(newAlbum('Withdrawn', { name: 'C' }), { deletedAt }),
  );
});

test('members have their declared types, and a row with no manager is kept with nulls', async () => {
  const rows = await app.db.from(User).projectTo(UserRow).toList();
  expect(rows[0]).toBeInstanceOf(UserRow);
  expect(rows).toEqual([
    {
      fullName: 'Boss, Bo',
      managerName: null,
      managerLastName: null,
      active: true,
      role: 'requester',
      hiredOn: '2024-03-01',
      limit: 0.99,
      addressCity: 'Oslo',
      reportCount: 1,
    },
    {
      fullName: 'Clerk, Cy',
      managerName: "Boss's \\ Bo?",
      managerLastName: 'Boss',
      active: false,
      role: 'requester',
      hiredOn: null,
      limit: null,
      addressCity: null,
      reportCount: 0,
    },
  ]);
});

test('a pair with no profile is projected by name, selecting only what it needs', async () => {
  const statements = await app.statementsOf(() => app.db.from(User).projectTo(Person).toList());
  expect(statements).toEqual([
    'SELECT t0.id AS c0, t0.lastName AS c1 FROM users t0 ORDER BY t0.id',
  ]);
});

test('nested objects take their class from @Type', async () => {
  expect(await app.db.from(User).projectTo(UserTree).toList()).toEqual([
    { manager: null, address: { city: 'Oslo' }, reports: [{ id: clerk.id, lastName: 'Clerk' }] },
    { manager: { id: boss.id, lastName: 'Boss' }, address: { city: null }, reports: [] },
  ]);
});

test('collections are ordered, and take one statement each besides the total', async () => {
  const statements = await app.statementsOf(async () => {
    const { items } = await app.db.from(ApprovalList).projectTo(ListRow).toPage();
    expect(items).toEqual([
      {
        name: 'Full',
        ownerId: boss.id,
        recipientCount: 3,
        groups: [
          { name: 'First', approverIds: [clerk.id] },
          { name: 'Second', approverIds: [boss.id, clerk.id] },
        ],
        emails: [clerk.email, boss.email, clerk.email],
      },
      { name: 'Empty', ownerId: clerk.id, recipientCount: 0, groups: [], emails: [] },
    ]);
  });
  expect(statements).toHaveLength(5);
});

test('soft-deleted rows and children are left out of lists, counts and sums', async () => {
  expect(await app.db.from(Album).projectTo(AlbumRow).toList()).toEqual([
    { title: 'Hits', trackCount: 2, plays: 5, earned: 3.17, trackNames: ['B', 'A'] },
    { title: 'Silence', trackCount: 0, plays: 0, earned: 0, trackNames: [] },
  ]);
  expect(await app.db.from(Track).projectTo(TrackRow).toList()).toEqual([
    { name: 'A', albumTitle: 'Hits', earned: 2.97, isHit: true },
    { name: 'B', albumTitle: 'Hits', earned: 0.2, isHit: false },
    { name: 'C', albumTitle: null, earned: 0.99, isHit: false },
  ]);
});

test('counts, sums and computed members can be searched and sorted', async () => {
  const albums = app.db.from(Album).projectTo(AlbumRow);
  const titles = async (query: typeof albums) => (await query.toList()).map(({ title }) => title);
  expect(await titles(albums.orderBy('trackCount'))).toEqual(['Silence', 'Hits']);
  expect(await titles(albums.orderBy('-earned'))).toEqual(['Hits', 'Silence']);
  expect(await titles(albums.search('5', ['plays', 'trackCount']))).toEqual(['Hits']);
  const page = await app.db.from(User).projectTo(UserRow).search('RK, c', ['fullName']).toPage();
  expect(page).toMatchObject({ total: 1, items: [{ fullName: 'Clerk, Cy' }] });
});

test('a provider resolves a member for all rows in one call', async () => {
  expect(await app.db.from(User).projectTo(Badge).toList()).toEqual([
    { lastName: 'Boss', shout: 'BOSS', domain: 'example.com' },
    { lastName: 'Clerk', shout: 'CLERK', domain: 'example.com' },
  ]);
  expect(app.module.get(Shouter).calls).toBe(1);
});

test('a query builder is projected with its conditions, order and range', async () => {
  const builder = () =>
    app.dataSource
      .createQueryBuilder(ApprovalList, 'list')
      .leftJoinAndSelect('list.groups', 'g')
      .where('list.name <> :name', { name: "x' OR ?" })
      .orderBy('list.name', 'ASC');
  const page = await app.db.from(builder()).projectTo(ListRow).toPage({ pageSize: 1, page: 2 });
  expect(page).toMatchObject({ total: 2, items: [{ name: 'Full', recipientCount: 3 }] });
  expect(await app.db.from(builder().take(1)).projectTo(ListRow).toList()).toMatchObject([
    { name: 'Empty' },
  ]);
  expect(await app.db.from(builder()).where({ name: 'Full' }).count()).toBe(1);
});

test('the mapper gives in memory what the projection gives in SQL', async () => {
  const mapped = await app.command(async () => {
    const user = await app.db.load(User, clerk.id, { relations: { manager: true, reports: true } });
    return app.mapper.map(user, UserRow);
  });
  expect(mapped).toEqual(
    await app.db.from(User).where({ id: clerk.id }).projectTo(UserRow).singleOrNull(),
  );
});

test('start-up records the types of results, and marks entities', () => {
  expect(storedTypeOf(UserRow, 'hiredOn')).toEqual({ type: { kind: 'day' }, nullable: true });
  expect(storedTypeOf(UserRow, 'limit')?.type).toEqual({ kind: 'number', decimals: 2 });
  expect(storedTypeOf(UserRow, 'role')?.type.kind).toBe('enum');
  expect(storedTypeOf(UserRow, 'fullName')).toEqual({ type: { kind: 'text' }, nullable: false });
  expect(storedTypeOf(UserRow, 'managerName')?.nullable).toBe(true);
  expect(isEntity(boss)).toBe(true);
});
