import { SliceFixture } from 'nestjs-feature-folders/testing';
import { AppModule } from '../../app.module.js';
import { ApprovalList } from '../../domain/approval-list.js';

let fixture: SliceFixture;

beforeAll(async () => {
  fixture = await SliceFixture.start(AppModule);
});
afterAll(() => fixture.close());

it('adds one group and removes another, with scripts off', async () => {
  let form = await fixture.open('/approval-lists/edit/2');
  form = await form.submit({}, { button: 'Remove', within: '[data-row="groups[1]"]' });
  form = await form.submit({}, { button: 'Add' });
  await form.submit({ 'groups[1].name': 'Board', 'groups[1].approverIds': [1, 6] });

  const list = await fixture.find(ApprovalList, 2, { relations: ['groups.approvers'] });
  expect(list?.groups).toMatchObject([
    { name: 'Team leads' },
    { name: 'Board', approvers: [{ id: 1 }, { id: 6 }] },
  ]);
});
