import { SliceFixture } from 'nestjs-feature-folders/testing';
import { AppModule } from '../../app.module.js';
import { OrderStatus, PurchaseOrder } from '../../domain/purchase-order.js';
import { ApproveOrderCommand } from './approve/approve.js';
import { CreateOrderCommand } from './create/create.command.js';

let fixture: SliceFixture;

beforeAll(async () => {
  fixture = await SliceFixture.start(AppModule, {
    seed: (app) =>
      app.send(CreateOrderCommand, {
        title: 'Chairs',
        amount: 480,
        approvalListId: 1,
        requesterId: 2,
      }),
  });
});
beforeEach(() => fixture.reset());
afterAll(() => fixture.close());

it('mails the requester after the last approval', async () => {
  await fixture.send(ApproveOrderCommand, { id: 1, userId: 4 });
  await fixture.waitForEvents();
  expect(fixture.mails).toMatchObject([
    { to: ['brandvold@example.com'], subject: 'Approved: Chairs' },
  ]);
});

it('lets the approver sign in, and reject on the page', async () => {
  const signIn = await fixture.open('/purchase-orders/details/1');
  const order = await signIn.submit({ userId: 'Dunmore, Kwame' });
  const after = await order.submit({ reason: 'We have enough.' }, { button: 'Reject' });
  expect(after.text('#status')).toBe('Rejected');
  expect(await fixture.find(PurchaseOrder, 1)).toMatchObject({ status: OrderStatus.Rejected });
});
