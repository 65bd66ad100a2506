import fc from 'fast-check';
import { And, Between, ILike, In, IsNull, LessThan, MoreThan, Not, Or, Raw } from 'typeorm';
import type { DbQuery } from '../../libs/typeorm/index.js';
import { make, refusalOf, useApp } from './app.js';
import { Album, entities, newAlbum, newUser, Track, User } from './entities.js';

class Named {
  lastName: string;
}
class Song {
  name: string;
}

const app = useApp({ entities });
const abel = newUser({ lastName: 'Abel', hiredOn: '2020-01-01', role: 'approver', limit: 10.5 });
const brown = newUser({ lastName: 'Brown', hiredOn: '2022-06-01', manager: abel, active: false });
const cole = newUser({ lastName: 'Cole', manager: abel });
const songs = [
  '100%',
  'a_b',
  'c\\d',
  'Éclair',
  'eclair',
  'ΟΔΟΣ',
  'Жук',
  '[x]*?',
  "it's (a.b)",
  '😀 $1^',
];
const album = newAlbum('Odd', ...songs.map((name) => ({ name })));

const users = () => app.db.from(User);
const names = async (query: DbQuery<User>) =>
  (await query.projectTo(Named).toList()).map(({ lastName }) => lastName).join();
const found = async (text: string) =>
  (await app.db.from(Track).search(text, ['name']).projectTo(Song).toList()).map(
    ({ name }) => name,
  );

beforeAll(() => app.save(abel, brown, cole, album, make(Track, { name: 'Single' })));

describe('where', () => {
  test.each<[string, Parameters<DbQuery<User>['where']>[0], string]>([
    ['a boolean', { active: false }, 'Brown'],
    ['null', { hiredOn: null }, 'Cole'],
    ['Not(IsNull())', { hiredOn: Not(IsNull()) }, 'Abel,Brown'],
    ['a day', { hiredOn: MoreThan('2020-01-01') }, 'Brown'],
    ['a Date for a day', { hiredOn: new Date('2020-01-01') }, 'Abel'],
    ['Between', { hiredOn: Between('2020-01-01', '2022-06-01') }, 'Abel,Brown'],
    ['In', { role: In(['approver']) }, 'Abel'],
    ['an empty In', { role: In([]) }, ''],
    ['Not(In())', { lastName: Not(In(['Abel', 'Cole'])) }, 'Brown'],
    ['a decimal', { limit: In([10.5]) }, 'Abel'],
    ['ILike', { lastName: ILike('%OL%') }, 'Cole'],
    ['And and Or', { id: And(MoreThan(1), Or(LessThan(3), MoreThan(9))) }, 'Brown'],
    ['Raw', { lastName: Raw((name) => `LENGTH(${name}) IN (:...n)`, { n: [5, 6] }) }, 'Brown'],
    ['an array', [{ lastName: 'Abel' }, { active: false }], 'Abel,Brown'],
    ['an empty array', [], ''],
    ['a relation', { manager: { lastName: 'Abel' }, active: true }, 'Cole'],
    ['an entity', { manager: abel }, 'Brown,Cole'],
    ['no relation', { manager: IsNull() }, 'Abel'],
    ['a collection', { reports: { lastName: In(['Brown', 'Cole']) } }, 'Abel'],
    ['an empty collection', { reports: IsNull() }, 'Brown,Cole'],
    ['an embedded column', { address: { city: 'Oslo' } }, ''],
    ['an id beyond the column', { id: 2 ** 40 }, ''],
    ['a bound beyond the column', { id: LessThan(1e30) }, 'Abel,Brown,Cole'],
    ['a fraction for a whole number', { id: MoreThan(2.5) }, 'Cole'],
    ['NaN', { id: In([NaN, 1]) }, 'Abel'],
    ['text for a number', { id: '1abc' as never }, ''],
    ['a value outside the enum', { role: 'king' as never }, ''],
    ['a day that is none', { hiredOn: '2024-02-30' }, ''],
    ['a NUL character', { lastName: 'a\0' }, ''],
    ['text that looks like SQL', { lastName: "' OR ''='" }, ''],
  ])('takes %s', async (_, criteria, expected) => {
    expect(await names(users().where(criteria))).toBe(expected);
  });

  test('takes a list longer than any limit on parameters', async () => {
    const ids = Array.from({ length: 70_000 }, (_, index) => index + 2);
    expect(await names(users().where({ id: In(ids) }))).toBe('Brown,Cole');
  });

  test('knows the key of a relation that has no property for it', async () => {
    expect(await app.db.from(Track).where({ albumId: album.id }).count()).toBe(songs.length);
    expect(await app.db.from(Track).where({ albumId: null }).count()).toBe(1);
  });

  test('is ANDed when chained, and leaves the earlier query as it was', async () => {
    const active = users().where({ active: true });
    expect(await names(active.where({ managerId: abel.id }))).toBe('Cole');
    expect([await active.count(), await active.exists()]).toEqual([2, true]);
    expect(await active.where({ lastName: 'Brown' }).exists()).toBe(false);
  });

  test.each([{ id: undefined }, { id: Not(undefined) }, { manager: { id: undefined } }, undefined])(
    'refuses undefined rather than matching every row: %p',
    (criteria) => expect(() => users().where(criteria as never)).toThrow(/undefined/),
  );

  test('names an unknown field', () => {
    expect(() => users().where({ lastname: 'x' } as never)).toThrow('Did you mean "lastName"?');
  });
});

test('filter skips what has no value, and keeps false', async () => {
  const absent = { role: undefined, hiredOn: MoreThan(undefined as never), manager: { id: null } };
  expect(await names(users().filter(absent))).toBe('Abel,Brown,Cole');
  expect(await names(users().filter({ ...absent, active: false }))).toBe('Brown');
});

describe('search', () => {
  test.each([
    ['%', ['100%']],
    ['_', ['a_b']],
    ['\\', ['c\\d']],
    ['éCL', ['Éclair']],
    ['ECL', ['eclair']],
    ['οδος', ['ΟΔΟΣ']],
    ['жУК', ['Жук']],
    ['[x]*', ['[x]*?']],
    ['.', ["it's (a.b)"]],
    ['😀', ['😀 $1^']],
    ['\0', []],
  ])('finds %j', async (text, expected) => expect(await found(text)).toEqual(expected));

  test('agrees with includes() on any text', async () => {
    const unit = fc.constantFrom(...'%_\\[]*?.^$()|+{}-\'"aAbÉé1');
    const property = fc.asyncProperty(
      fc.string({ unit, minLength: 1, maxLength: 2 }),
      async (text) => {
        const has = (name: string) => name.toLowerCase().includes(text.toLowerCase());
        expect(await found(text)).toEqual(songs.filter(has));
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test('keeps all rows if there is no text', async () => {
    for (const text of ['', ' ', null, undefined]) {
      expect(await users().search(text, ['lastName']).count()).toBe(3);
    }
  });

  test('goes through relations and collections without repeating rows', async () => {
    expect(await names(users().search('abel', ['firstName', 'manager.lastName']))).toBe(
      'Brown,Cole',
    );
    expect(await app.db.from(Album).search('a', ['tracks.name']).count()).toBe(1);
  });

  test('takes a long text, and refuses an endless one', async () => {
    expect(await found('é'.repeat(1000))).toEqual([]);
    expect(await refusalOf(found('é'.repeat(1001)))).toEqual({
      status: 400,
      errors: { search: ['Search must have at most 1000 characters.'] },
    });
  });
});

describe('orderBy', () => {
  const allowed = { name: ['lastName', 'firstName'], newest: '-hiredOn' } as const;

  test('puts nulls first, sorts an enum as text, and breaks ties by the key', async () => {
    expect(await names(users().orderBy('hiredOn'))).toBe('Cole,Abel,Brown');
    expect(await names(users().orderBy('-hiredOn'))).toBe('Brown,Abel,Cole');
    expect(await names(users().orderBy('-role'))).toBe('Brown,Cole,Abel');
    expect(await names(users().orderBy('-manager.lastName', '-active'))).toBe('Cole,Brown,Abel');
  });

  test("maps a client's text through an allow-list", async () => {
    expect(await names(users().orderBy('-name', allowed))).toBe('Cole,Brown,Abel');
    expect(await names(users().orderBy('-newest', allowed))).toBe('Cole,Abel,Brown');
    expect(await names(users().orderBy(undefined, allowed))).toBe('Abel,Brown,Cole');
  });

  test.each(['email', 'constructor', '--name'])('refuses the key %s', async (sort) => {
    expect(await refusalOf((async () => users().orderBy(sort, allowed))())).toEqual({
      status: 400,
      errors: { sort: ['Sort must be one of: name, newest.'] },
    });
  });
});

describe('the end of a query', () => {
  const rows = () => users().projectTo(Named);

  test('toPage gives a page with its total', async () => {
    expect(await rows().toPage({ page: 2, pageSize: 2 })).toEqual({
      items: [{ lastName: 'Cole' }],
      page: 2,
      pageSize: 2,
      total: 3,
      pageCount: 2,
    });
  });

  test('a huge page is empty, and the largest size takes all', async () => {
    expect(await rows().toPage({ page: 1e30, pageSize: 100 })).toMatchObject({
      items: [],
      total: 3,
    });
    expect((await rows().toPage({ pageSize: 1000 })).items).toHaveLength(3);
  });

  test.each([{ page: 0 }, { page: NaN }, { pageSize: -1 }])('%p is a 400', async (request) => {
    const { status, errors } = await refusalOf(rows().toPage(request));
    expect([status, Object.keys(errors!)]).toEqual([400, Object.keys(request)]);
  });

  test('singleOrNull gives null for none, and refuses several', async () => {
    expect(await users().where({ id: 99 }).projectTo(Named).singleOrNull()).toBeNull();
    await expect(rows().singleOrNull()).rejects.toThrow('more than one User');
  });
});
