import { SliceFixture } from 'nestjs-feature-folders/testing';
import { AppModule } from '../../app.module.js';
import { Role, User } from '../../domain/user.js';
import { CreateUserCommand } from './create/create.command.js';
import { EditUserQuery } from './edit/edit.query.js';
import { ListUsersQuery } from './index/index.query.js';

let fixture: SliceFixture;

beforeAll(async () => {
  fixture = await SliceFixture.start(AppModule);
});
beforeEach(() => fixture.reset());
afterAll(() => fixture.close());

const quinn = { lastName: 'Zimmer', firstName: 'Quinn', email: 'quinn@example.com' };

it('creates an active requester', async () => {
  const { id } = await fixture.send(CreateUserCommand, quinn);
  expect(await fixture.find(User, id)).toMatchObject({ role: Role.Requester, active: true });
});

it('refuses an address that is taken', async () => {
  await fixture.insert(User, { ...quinn, role: Role.Approver, active: true });
  await expect(fixture.send(CreateUserCommand, quinn)).rejects.toMatchObject({
    errors: { email: ['Another user has this address.'] },
  });
});

it('edits a user in the form', async () => {
  const form = await fixture.open(EditUserQuery, { id: 2 });
  const refused = await form.submit({ lastName: '', managerId: 'Fenwick, Ravi' });
  expect(refused.errors).toEqual({ lastName: ['Last name is required.'] });

  const list = await refused.submit({ lastName: 'Aalto' });
  expect(list.texts('tbody td:first-child')[0]).toBe('Aalto, Tomas');
  expect(await fixture.find(User, 2)).toMatchObject({ managerId: 6 });
});

it('patches a user as REST', async () => {
  const { status } = await fixture.patch('/api/users/2', { active: false });
  expect(status).toBe(204);
  expect(await fixture.findAll(User, { active: false })).toMatchObject([{ id: 2 }, { id: 8 }]);
});

it('lists users with their managers in two statements', async () => {
  const statements = await fixture.statements(() => fixture.open(ListUsersQuery));
  expect(statements).toHaveLength(2);
});
