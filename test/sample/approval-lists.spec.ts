import type { SliceFixture } from 'nestjs-feature-folders/testing';
import { startSample } from '../support/sample.js';

let fixture: SliceFixture;
beforeAll(async () => ({ fixture } = await startSample()));
beforeEach(() => fixture.reset());

const API = '/api/approval-lists';
const GROUPS = [
  { name: 'One', approverIds: [3, 4] },
  { name: 'Two', approverIds: [5] },
];
const create = async () =>
  (await fixture.post<any>(API, { name: 'New', ownerId: 2, groups: GROUPS })).body.id;
const form = async (id: number) => (await fixture.get<any>(`${API}/edit/${id}`)).body;

it('lists the seeded lists with their counts', async () => {
  expect((await fixture.get<any>(API)).body.items).toEqual([
    { id: 1, name: 'Minimal Approval', ownerName: 'Brandvold, Tomas', recipientCount: 1 },
    { id: 2, name: 'Medium Approval', ownerName: 'Brandvold, Tomas', recipientCount: 3 },
    { id: 3, name: 'The Big Dogs', ownerName: 'Albrecht, Imke', recipientCount: 5 },
  ]);
});

it('creates a list, then adds, removes and reorders its groups', async () => {
  const id = await create();
  const list = await form(id);
  expect(list.groups).toMatchObject(GROUPS);
  const groups = [
    { name: 'First', approverIds: [1] },
    { ...list.groups[1], approverIds: [4, 6] },
  ];
  expect((await fixture.put(`${API}/${id}`, { ...list, groups })).status).toBe(204);
  expect((await fixture.get<any>(`${API}/${id}`)).body).toMatchObject({
    version: list.version + 1,
    recipientCount: 3,
    groups,
  });
  expect((await fixture.put(`${API}/${id}`, list)).status).toBe(409);
  expect((await fixture.delete<any>(`${API}/${id}`)).status).toBe(204);
  expect((await fixture.get<any>(`${API}/${id}`)).status).toBe(404);
});

it('changes nothing when the form is saved as it was', async () => {
  const before = await form(3);
  expect((await (await fixture.open('/approval-lists/edit/3')).submit()).path).toBe(
    '/approval-lists/details/3',
  );
  expect(await form(3)).toEqual(before);
});

it('gives each error the path of its row', async () => {
  const errorsOf = async (groups: object[]) =>
    (await fixture.post<any>(API, { name: 'x', ownerId: 1, groups })).body.errors;
  expect(await errorsOf([])).toEqual({ groups: ['Groups must have at least one entry.'] });
  expect(await errorsOf([GROUPS[0], { name: '', approverIds: [] }])).toEqual({
    'groups[1].name': ['Name is required.'],
    'groups[1].approverIds': ['Approvers must have at least one entry.'],
  });
});

it('leaves no write behind when an approver does not exist', async () => {
  const before = (await fixture.get<any>(API)).body;
  const groups = [GROUPS[0], { name: 'Ghosts', approverIds: [999] }];
  const { status, body } = await fixture.post<any>(API, { name: 'x', ownerId: 1, groups });
  expect([status, Object.keys(body.errors)]).toEqual([
    400,
    [expect.stringMatching(/^groups\[1\]\.approverIds/)],
  ]);
  expect((await fixture.get<any>(API)).body).toEqual(before);
});

it("never touches another list's group", async () => {
  const [other, id] = [await form(1), await create()];
  const stolen = [{ ...other.groups[0], name: 'Stolen' }];
  expect(
    (await fixture.put(`${API}/${id}`, { ...(await form(id)), groups: stolen })).status,
  ).toBeLessThan(500);
  expect(
    (await fixture.post<any>(API, { name: 'x', ownerId: 1, groups: stolen })).status,
  ).toBeLessThan(500);
  expect(await form(1)).toEqual(other);
});
