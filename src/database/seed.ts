import type { MigrationInterface, QueryRunner } from 'typeorm';
import { ApprovalGroup, ApprovalList } from '../domain/approval-list.js';
import { Role, User } from '../domain/user.js';

type Person = [
  first: string,
  last: string,
  Role,
  hiredOn: string | null,
  limit: number | null,
  managerId: number | null,
];

// All of them are invented.
const PEOPLE: Person[] = [
  ['Imke', 'Albrecht', Role.Administrator, '2016-04-01', 250_000, null],
  ['Tomas', 'Brandvold', Role.Requester, '2022-09-12', null, 1],
  ['Noor', 'Castellane', Role.Approver, '2018-01-15', 50_000, 1],
  ['Kwame', 'Dunmore', Role.Approver, '2019-06-03', 20_000, 3],
  ['Élodie', 'Esterhazy', Role.Approver, '2020-11-02', 7500.5, 3],
  ['Ravi', 'Fenwick', Role.Approver, '2017-08-21', 100_000, 1],
  ['Sunniva', 'Garrow', Role.Requester, '2024-03-01', null, 4],
  ['Mateo', 'Hollis', Role.Requester, null, null, 4],
];

const LISTS: [name: string, ownerId: number, groups: Record<string, number[]>][] = [
  ['Minimal Approval', 2, { 'Team lead': [4] }],
  ['Medium Approval', 2, { 'Team leads': [4, 5], Finance: [3] }],
  ['The Big Dogs', 1, { 'Team leads': [4, 5], Finance: [3, 6], Board: [1] }],
];

export class Seed implements MigrationInterface {
  readonly name = 'Seed1797811200001';

  async up({ manager }: QueryRunner): Promise<void> {
    for (const [firstName, lastName, role, hiredOn, approvalLimit, managerId] of PEOPLE) {
      const email = `${lastName.toLowerCase()}@example.com`;
      const fields = { firstName, lastName, email, role, hiredOn, approvalLimit, managerId };
      await manager.insert(User, { ...fields, active: hiredOn !== null });
    }
    for (const [name, ownerId, groups] of LISTS) {
      const list = await manager.save(ApprovalList, { name, ownerId });
      for (const [position, [name, ids]] of Object.entries(groups).entries()) {
        const approvers = ids.map((id) => ({ id }));
        await manager.save(ApprovalGroup, { list, position, name, approvers });
      }
    }
  }

  /** The rows are the users' own by now, so they stay. */
  async down(): Promise<void> {}
}
