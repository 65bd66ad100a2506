import { IsMoney } from 'nestjs-feature-folders';
import { AfterCommit } from 'nestjs-feature-folders/events';
import { Mailer } from 'nestjs-feature-folders/mail';
import { Db } from 'nestjs-feature-folders/typeorm';
import { OrderDecided } from '../../../domain/order-events.js';
import { OrderStatus, PurchaseOrder } from '../../../domain/purchase-order.js';

class OutcomeMail {
  id: number;
  title: string;
  @IsMoney({ currency: 'EUR' }) amount: number;
  status: OrderStatus;
  rejectionReason: string | null;
  requesterFirstName: string;
  requesterEmail: string;

  get isApproved(): boolean {
    return this.status === OrderStatus.Approved;
  }
}

@AfterCommit(OrderDecided)
export class TellRequester {
  constructor(
    private readonly db: Db,
    private readonly mailer: Mailer,
  ) {}

  async handle({ orderId: id }: OrderDecided): Promise<void> {
    const model = await this.db
      .from(PurchaseOrder)
      .where({ id })
      .projectTo(OutcomeMail)
      .singleOrNull();
    if (!model) return;
    await this.mailer.send({
      view: 'purchase-orders/mails/outcome',
      model,
      to: model.requesterEmail,
    });
  }
}
