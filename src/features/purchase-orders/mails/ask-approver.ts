import { IsMoney, MappingProfile } from 'nestjs-feature-folders';
import { AfterCommit } from 'nestjs-feature-folders/events';
import { Mailer } from 'nestjs-feature-folders/mail';
import { Db } from 'nestjs-feature-folders/typeorm';
import { ApprovalRequested } from '../../../domain/order-events.js';
import { Approval } from '../../../domain/purchase-order.js';

class TurnMail {
  approverFirstName: string;
  approverEmail: string;
  groupName: string;
  orderId: number;
  title: string;
  @IsMoney({ currency: 'EUR' }) amount: number;
  requesterName: string;
}

export class TurnMailProfile extends MappingProfile {
  configure(): void {
    this.createMap(Approval, TurnMail)
      .forMember('orderId', (m) => m.from('group.order.id'))
      .forMember('title', (m) => m.from('group.order.title'))
      .forMember('amount', (m) => m.from('group.order.amount'))
      .forMember('requesterName', (m) =>
        m.format('{group.order.requester.firstName} {group.order.requester.lastName}'),
      );
  }
}

@AfterCommit(ApprovalRequested)
export class AskApprover {
  constructor(
    private readonly db: Db,
    private readonly mailer: Mailer,
  ) {}

  async handle({ approvalId: id }: ApprovalRequested): Promise<void> {
    const model = await this.db.from(Approval).where({ id }).projectTo(TurnMail).singleOrNull();
    // The order may have been deleted since.
    if (!model) return;
    await this.mailer.send({ view: 'purchase-orders/mails/turn', model, to: model.approverEmail });
  }
}
