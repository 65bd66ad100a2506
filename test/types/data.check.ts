import { In, IsNull, MoreThan, Not } from 'typeorm';
import { MappingProfile } from '../../libs/mapping/index.js';
import type { Db, Page } from '../../libs/typeorm/index.js';
import { ApprovalList, Track, User } from '../data/entities.js';

// Compiled by types.spec.ts, and never run.

class Row {
  name: string;
  total: number;
  ids: number[];
  groups: { name: string }[];
}

export async function queries(
  db: Db,
  sort?: string,
  day?: string,
  roles?: User['role'][],
): Promise<Page<Row>> {
  const users = db.from(User);
  users.where({ id: Not(1), hiredOn: IsNull(), manager: { active: true }, role: In(['approver']) });
  users.filter({
    hiredOn: day ? MoreThan(day) : undefined,
    role: roles?.length ? In(roles) : undefined,
  });
  users.filter({ hiredOn: MoreThan(day), manager: { hiredOn: Not(MoreThan(day ?? null)) } });
  // @ts-expect-error Only filter() skips what is absent.
  users.where({ hiredOn: MoreThan(day) });
  users.search('a', ['lastName', 'manager.manager.address.city']).orderBy('lastName', '-hiredOn');
  users.orderBy(sort, { name: ['lastName', 'firstName'], newest: '-hiredOn' });
  db.from(Track).where({ albumId: 1 }).orderBy('album.title');
  await db.load(ApprovalList, 1, { relations: ['owner', 'groups.approvers'], version: 1 });
  Object.keys(await db.load(ApprovalList, 1, { relations: ['groups.approvers'] }));
  users.search('a', ['manager.lastName']).orderBy('-manager.lastName');
  await db.load(ApprovalList, 1, { relations: { groups: { approvers: true } } });
  // @ts-expect-error No such field.
  users.where({ nam: 'x' });
  // @ts-expect-error Not a boolean.
  users.where({ active: 'yes' });
  // @ts-expect-error No such field in the relation.
  users.where({ manager: { nam: 'x' } });
  // @ts-expect-error No such path.
  users.search('a', ['lastName', 'manager.nam']);
  // @ts-expect-error No such field.
  users.orderBy('lastName', '-nam');
  // @ts-expect-error A client's text needs an allow-list.
  users.orderBy(sort!);
  // @ts-expect-error No such field.
  users.orderBy(sort, { name: ['lastName', 'nam'] });
  // @ts-expect-error After the projection, fields are the result's.
  users.projectTo(Row).orderBy('lastName');
  // @ts-expect-error No such relation.
  await db.load(ApprovalList, 1, { relations: ['groups.approver'] });
  return users.projectTo(Row).search('a', ['name']).orderBy('-total').toPage({ page: 1 });
}

export class Maps extends MappingProfile {
  configure() {
    this.createMap(ApprovalList, Row)
      .forMember('name', (m) => m.format('{owner.lastName}: {name}'))
      .forMember('total', (m) => m.sum('groups', '{rank} * 2'))
      .forMember('ids', (m) => m.from('groups.id').orderBy('-rank'))
      .forMember('groups', (m) => m.from('groups').orderBy('rank'))
      // @ts-expect-error No such member.
      .forMember('nam', (m) => m.from('name'))
      // @ts-expect-error No such path.
      .forMember('name', (m) => m.from('owner.nam'))
      // @ts-expect-error No such path in the template.
      .forMember('name', (m) => m.format('{name} {owner.nam}'))
      // @ts-expect-error No such path in the expression.
      .forMember('total', (m) => m.sum('groups', '{rnk} * 2'))
      // @ts-expect-error No such field to order by.
      .forMember('groups', (m) => m.from('groups').orderBy('rnk'));
  }
}
