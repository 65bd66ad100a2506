import { Type } from 'class-transformer';
import { make, refusalOf, TestCommand, useApp } from './app.js';
import { databaseKind } from './database.js';
import { Album, ApprovalList, entities, newAlbum, newUser, User } from './entities.js';

class GroupFields {
  name: string;
  rank: number;
}
class CreateList extends TestCommand {
  name = 'List';
  ownerId: number;
  @Type(() => GroupFields) groups: GroupFields[];
}

const app = useApp({ entities });
const times = <T>(length: number, one: (i: number) => T) =>
  Array.from({ length }, (_, i) => one(i));

test('new rows share statements, and each gets its own key and defaults', async () => {
  const album = newAlbum('Long', ...times(250, (i) => ({ name: `Track ${i}` })));
  const writes = await app.writesOf(() => app.save(album));
  expect(writes).toHaveLength(1 + (databaseKind === 'mysql' ? 250 : 3));
  const stored = await app.command(() => app.db.load(Album, album.id, { relations: ['tracks'] }));
  const summary = ({ tracks }: Album) => tracks.map(({ id, name, price }) => [id, name, price]);
  expect(summary(album)).toEqual(summary(stored));
  expect(album.tracks[249]).toMatchObject({ name: 'Track 249', price: 0.99, plays: 1 });
});

test('rows with other columns, or with a new parent among them, are still right', async () => {
  const users = times(20, (i) => newUser(i % 9 === 0 ? { logins: i } : {}));
  users[7].manager = users[6];
  users[12].manager = users[15];
  await app.save(users[0], ...users.slice(1));
  for (const { id, email, logins, manager } of users) {
    const stored = await app.dataSource.manager.findOneBy(User, { id });
    expect(stored).toMatchObject({ email, logins, managerId: manager?.id ?? null });
  }
});

test.each([
  ['Group 2', 409],
  ['x'.repeat(21), 400],
])('a refusal names the row that caused it: %s', async (name, status) => {
  const { id: ownerId } = await app.save(newUser());
  const groups = times(8, (rank) => make(GroupFields, { name: `Group ${rank}`, rank }));
  groups[5].name = name;
  const command = make(CreateList, { ownerId, groups });
  const add = () => void app.db.add(app.mapper.map(command, ApprovalList));
  expect(await refusalOf(app.command(add, command))).toEqual({
    status,
    errors: { 'groups[5].name': [expect.any(String)] },
  });
  expect(await app.db.from(ApprovalList).count()).toBe(0);
});
