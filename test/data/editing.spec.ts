import { Type } from 'class-transformer';
import { Display } from '../../libs/fields/index.js';
import { getRepositoryToken } from '@nestjs/typeorm';
import type { Repository } from 'typeorm';
import { make, profile, refusalOf, TestCommand, useApp } from './app.js';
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

class EditUser extends TestCommand {
  id: number;
  version: number;
  @Display({ label: 'Surname' }) name: string;
  email: string;
  logins: number;
  hiredOn: string | null;
  limit: number | null;
  addressCity: string | null;
  managerId: number | null;
  managerLastName: string | null;
}
class GroupInput {
  id?: number;
  name: string;
  approverIds: number[];
}
class EditList extends TestCommand {
  id: number;
  version: number;
  name: string;
  ownerId: number;
  @Type(() => GroupInput) groups: GroupInput[] = [];
}
class KeylessGroup {
  name: string;
  approverIds: number[];
}
class KeylessList extends TestCommand {
  groups: KeylessGroup[];
}

const maps = profile((createMap) => {
  createMap(User, EditUser)
    .forMember('name', (m) => m.from('lastName'))
    .reverseMap();
  createMap(ApprovalList, EditList)
    .forMember('groups', (m) => m.from('groups').orderBy('rank'))
    .reverseMap();
  createMap(ApprovalList, KeylessList)
    .forMember('groups', (m) => m.from('groups').to(KeylessGroup).orderBy('rank'))
    .reverseMap();
});

const app = useApp({ entities, providers: [maps] });
const [ann, bob, cy] = ['Ann', 'Bob', 'Cy'].map((lastName) => newUser({ lastName }));
beforeAll(() => app.save(ann, bob, cy));

const userForm = async (id: number) =>
  (await app.db.from(User).where({ id }).projectTo(EditUser).singleOrNull())!;
const listForm = async (id: number) =>
  (await app.db.from(ApprovalList).where({ id }).projectTo(EditList).singleOrNull())!;
const freshUser = async (fields?: Partial<User>) => userForm((await app.save(newUser(fields))).id);
const group = (name: string, ...approvers: { id: number }[]) =>
  make(GroupInput, { name, approverIds: approvers.map(({ id }) => id) });

function saveUser(form: EditUser) {
  return app.command(async () => {
    app.mapper.mapOnto(form, await app.db.load(User, form.id, { version: form.version }));
  }, form);
}

function saveList(form: object, { id, version } = form as EditList) {
  return app.command(async () => {
    app.mapper.mapOnto(
      form,
      await app.db.load(ApprovalList, id, { relations: ['groups.approvers'], version }),
    );
  }, form);
}

async function freshList(...groups: GroupInput[]) {
  const form = make(EditList, { name: 'List', ownerId: ann.id, groups });
  const list = await app.command(() => app.db.add(app.mapper.map(form, ApprovalList)), form);
  return listForm(list.id);
}

describe('one row', () => {
  test('a form saved unchanged writes nothing', async () => {
    const form = await freshUser({ limit: 0.99, hiredOn: '2024-03-01', manager: ann });
    Object.assign(form, { limit: '0.990', hiredOn: new Date('2024-03-01') });
    expect(await app.writesOf(() => saveUser(form))).toEqual([]);
  });

  test('the UPDATE writes only what changed, and requires the loaded version', async () => {
    const form = make(EditUser, { ...(await freshUser()), name: 'New', email: undefined });
    const writes = await app.writesOf(() => saveUser(form));
    expect(writes.map((sql) => sql.replace(/\$\d/g, '?'))).toEqual([
      'UPDATE users SET lastName = ?, version = ? WHERE id = ? AND version = ?',
    ]);
    expect(await userForm(form.id)).toMatchObject({
      name: 'New',
      version: 2,
      email: expect.any(String),
    });
  });

  test('null clears a value; a flattened member of another row is never written', async () => {
    const form = await freshUser({ limit: 5, manager: ann });
    await saveUser(
      Object.assign(form, {
        limit: null,
        addressCity: 'Rome',
        managerId: bob.id,
        managerLastName: 'X',
      }),
    );
    expect(await userForm(form.id)).toMatchObject({
      limit: null,
      addressCity: 'Rome',
      managerLastName: 'Bob',
    });
  });

  test('neither a message nor a handler writes the key or the version', async () => {
    const { id } = await freshUser();
    await app.command(async () => {
      const user = app.mapper.mapOnto(
        make(EditUser, { id: ann.id, version: 50, name: 'N' }),
        await app.db.load(User, id),
      );
      await app.db.flush();
      Object.assign(user, { version: 70, logins: 1 });
    });
    expect(await userForm(id)).toMatchObject({ name: 'N', logins: 1, version: 2 });
    await expect(app.command(async () => ((await app.db.load(User, id)).id = 999))).rejects.toThrow(
      'The key "id" of a tracked User was changed',
    );
  });

  test('whichever of a relation and its key was changed wins', async () => {
    const { id } = await freshUser({ manager: ann });
    const change = async (fields: Partial<User>) => {
      await app.command(async () =>
        Object.assign(await app.db.load(User, id, { relations: ['manager'] }), fields),
      );
      return (await userForm(id)).managerLastName;
    };
    expect(await change({ managerId: bob.id })).toBe('Bob');
    expect(await change({ manager: cy })).toBe('Cy');
    expect(await change({ manager: newUser({ lastName: 'Hired' }) })).toBe('Hired');
    expect(await change({ manager: null })).toBeNull();
  });

  test('flush gives a generated key and the defaults, and one row is one object', async () => {
    await app.command(async () => {
      const user = app.db.add(newUser());
      await app.db.flush();
      expect(user).toMatchObject({
        id: expect.any(Number),
        version: 1,
        active: true,
        role: 'requester',
        limit: null,
      });
      expect(await app.db.load(User, user.id)).toBe(user);
    });
  });

  test('new entities may refer to each other', async () => {
    const [a, b] = [newUser({ lastName: 'A' }), newUser({ lastName: 'B' })];
    [a.manager, b.manager] = [b, a];
    await app.save(a);
    expect([await userForm(a.id), await userForm(b.id)]).toMatchObject([
      { managerLastName: 'B', version: 1 },
      { managerLastName: 'A', version: 1 },
    ]);
  });

  test.each([999_999, 2 ** 40, 1.5, 'abc', undefined, null, { id: undefined }])(
    'loading %p is a 404',
    async (id) => {
      expect((await refusalOf(app.command(() => app.db.load(User, id as never)))).status).toBe(404);
    },
  );

  test('an undefined version is an error, not a skipped check', async () => {
    await expect(
      app.command(() => app.db.load(User, ann.id, { version: undefined })),
    ).rejects.toThrow('got undefined as the version');
  });
});

describe('children', () => {
  test('are added, changed, removed and reordered, and raise the version once', async () => {
    const form = await freshList(group('a', ann), group('b', bob), group('c', ann, bob));
    const [a, b, c] = form.groups;
    form.groups = [
      { ...c, approverIds: [bob.id, cy.id, cy.id] },
      group('b', cy),
      { ...a, name: 'z' },
    ];
    await saveList(form);
    const saved = await listForm(form.id);
    expect(saved).toMatchObject({
      version: 2,
      groups: [
        { id: c.id, approverIds: [bob.id, cy.id] },
        { name: 'b', approverIds: [cy.id] },
        { id: a.id, name: 'z' },
      ],
    });
    expect(await app.db.from(Group).where({ id: b.id }).exists()).toBe(false);
  });

  test('saved unchanged write nothing, with or without keys', async () => {
    const form = await freshList(group('a', ann, bob), group('b'));
    await app.dataSource.manager.update(Group, form.groups[1].id!, { rank: 10 });
    const keyless = await app.db
      .from(ApprovalList)
      .where({ id: form.id })
      .projectTo(KeylessList)
      .singleOrNull();
    expect(await app.writesOf(() => saveList(form))).toEqual([]);
    expect(await app.writesOf(() => saveList(keyless!, form))).toEqual([]);
  });

  test("a change to a grandchild's links raises the version, so the old form is stale", async () => {
    const form = await freshList(group('a', ann));
    form.groups[0].approverIds = [];
    await saveList(form);
    expect(await refusalOf(saveList(form))).toEqual({
      status: 409,
      errors: {
        '': ['Someone else changed this approval list in the meantime. Reload it and try again.'],
      },
    });
  });

  test('a child added beside its loaded parent raises that too', async () => {
    const { id } = await freshList();
    await app.command(async () =>
      app.db.add(make(Group, { name: 'g', rank: 0, list: await app.db.load(ApprovalList, id) })),
    );
    expect(await listForm(id)).toMatchObject({ version: 2, groups: [{ name: 'g' }] });
  });

  test("the key of another parent's child never touches that row", async () => {
    const [mine, theirs] = [await freshList(), await freshList(group('theirs', ann))];
    mine.groups = [{ ...theirs.groups[0], name: 'taken' }];
    await saveList(mine);
    await freshList({ ...theirs.groups[0], name: 'taken too' });
    expect(await listForm(theirs.id)).toEqual(theirs);
    expect((await listForm(mine.id)).groups).toMatchObject([{ name: 'taken' }]);
  });

  test('that were not loaded cannot be mapped onto or replaced', async () => {
    const form = await freshList(group('a', ann));
    const load = (...relations: 'groups'[]) => app.db.load(ApprovalList, form.id, { relations });
    await expect(app.command(async () => app.mapper.mapOnto(form, await load()))).rejects.toThrow(
      'ApprovalList.groups was not loaded',
    );
    await expect(
      app.command(async () => app.mapper.mapOnto(form, await load('groups'))),
    ).rejects.toThrow('Group.approvers was not loaded');
    await expect(app.command(async () => ((await load()).groups = []))).rejects.toThrow(
      'without being loaded',
    );
  });

  test('move between loaded parents, even off one that is removed', async () => {
    const [from, to] = [await freshList(group('a', ann)), await freshList()];
    await app.command(async () => {
      const [source, target] = await Promise.all(
        [from, to].map(({ id }) => app.db.load(ApprovalList, id, { relations: ['groups'] })),
      );
      target.groups.push(source.groups.pop()!);
      app.db.remove(source);
    });
    expect((await listForm(to.id)).groups).toEqual(from.groups);
    expect(await listForm(from.id)).toBeNull();
  });

  test('stay with an album that is renamed with only one of them in hand', async () => {
    const { id, tracks } = await app.save(newAlbum('Old', { name: '1' }, { name: '2' }));
    await app.command(async () => {
      const track = await app.db.load(Track, tracks[0].id, { relations: ['album'] });
      track.album!.title = 'New';
    });
    expect(
      await app.db
        .from(Track)
        .where({ album: { id, title: 'New' } })
        .count(),
    ).toBe(2);
  });

  test('that can stand alone are detached, not deleted', async () => {
    const { id, tracks } = await app.save(newAlbum('Album', { name: '1' }));
    await app.command(async () =>
      (await app.db.load(Album, id, { relations: ['tracks'] })).tracks.pop(),
    );
    expect(await app.db.from(Track).where({ id: tracks[0].id, album: null }).exists()).toBe(true);
  });

  test('remove is soft where the entity has a delete date', async () => {
    const { id } = await app.save(newAlbum('Gone'));
    await app.command(async () => app.db.remove(await app.db.load(Album, id)));
    expect((await refusalOf(app.command(() => app.db.load(Album, id)))).status).toBe(404);
    const row = await app.dataSource.manager.findOne(Album, { where: { id }, withDeleted: true });
    expect(row?.deletedAt).not.toBeNull();
  });
});

describe('refused writes', () => {
  const users = () => app.module.get<Repository<User>>(getRepositoryToken(User));
  const missing = 'refers to something that does not exist.';
  const tooLarge = 'is too large or too long to be stored.';

  test.each<[Partial<EditUser>, number, object]>([
    [{ email: ann.email }, 409, { email: ['Email is already taken.'] }],
    [{ managerId: 999_999 }, 400, { managerId: [`Manager ${missing}`] }],
    [{ managerId: 1e30 }, 400, { managerId: [`Manager ${missing}`] }],
    [
      { name: 'x'.repeat(51), limit: 1e6 },
      400,
      { name: [`Surname ${tooLarge}`], limit: [`Limit ${tooLarge}`] },
    ],
    [{ logins: 1e19 }, 400, { logins: [`Logins ${tooLarge}`] }],
    [{ addressCity: 'x'.repeat(21) }, 400, { addressCity: [`Address city ${tooLarge}`] }],
    [{ name: 'a\0' }, 400, { name: ['Surname has a character that cannot be stored.'] }],
    [{ hiredOn: '2024-02-30' }, 400, { hiredOn: ['Hired on is not valid.'] }],
    [{ name: null as never }, 400, { name: ['Surname is required.'] }],
  ])('%j is a %d at its field', async (fields, status, errors) => {
    const form = await freshUser();
    expect(await refusalOf(saveUser(make(EditUser, { ...form, ...fields })))).toEqual({
      status,
      errors,
    });
    expect(await userForm(form.id)).toEqual(form);
  });

  test('an error in a child is shown on its row', async () => {
    expect(await refusalOf(freshList(group('a'), group('a')))).toEqual({
      status: 409,
      errors: { 'groups[1].name': ['Name is already taken.'] },
    });
    expect(await refusalOf(freshList(group('a', ann), group('b', bob, { id: 999_999 })))).toEqual({
      status: 400,
      errors: { 'groups[1].approverIds': [`Approvers ${missing}`] },
    });
  });

  test('a relation with no key property is named too', async () => {
    const form = Object.assign(await freshList(), { ownerId: 999_999 });
    expect((await refusalOf(saveList(form))).errors).toEqual({ ownerId: [`Owner ${missing}`] });
  });

  test('deleting a row in use says what uses it, and loaded rows do not go with it', async () => {
    const owner = await app.save(newUser({ reports: [newUser()] }));
    await app.save(make(ApprovalList, { name: 'L', owner }));
    const remove = async () =>
      app.db.remove(await app.db.load(User, owner.id, { relations: ['reports'] }));
    expect(await refusalOf(app.command(remove))).toEqual({
      status: 409,
      errors: {
        '': ['This user cannot be deleted, as it is still in use by: approval list, user.'],
      },
    });
  });

  test("a repository's writes fail in the same way", async () => {
    const owner = await app.save(newUser());
    await app.save(make(ApprovalList, { name: 'L', owner }));
    const refusal = (write: () => unknown) => refusalOf(app.command(write, new EditUser()));
    expect(await refusal(() => users().save(newUser({ email: ann.email })))).toEqual({
      status: 409,
      errors: { email: ['Email is already taken.'] },
    });
    expect(await refusal(() => users().update(owner.id, { managerId: 999_999 }))).toEqual({
      status: 400,
      errors: { managerId: [`Manager ${missing}`] },
    });
    expect(await refusal(() => users().delete(owner.id))).toEqual({
      status: 409,
      errors: { '': ['This user cannot be deleted, as it is still in use by: approval list.'] },
    });
  });

  test('with no field to blame, the error is about the whole and shows no SQL', async () => {
    expect(await refusalOf(app.save(newUser({ email: ann.email })))).toEqual({
      status: 409,
      errors: { '': ['Another entry already has these values.'] },
    });
  });
});
