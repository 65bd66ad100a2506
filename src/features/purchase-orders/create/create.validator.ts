import { Errors, Validator } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { IsNull, Not } from 'typeorm';
import { ApprovalList } from '../../../domain/approval-list.js';
import { CreateOrderCommand } from './create.command.js';

@Validator(CreateOrderCommand)
export class CreateOrderValidator {
  constructor(private readonly db: Db) {}

  async validate(
    { approvalListId }: CreateOrderCommand,
    errors: Errors<CreateOrderCommand>,
  ): Promise<void> {
    const usable = { id: approvalListId, groups: { approvers: { id: Not(IsNull()) } } };
    if (await this.db.from(ApprovalList).where(usable).exists()) return;
    errors.add('approvalListId', 'There is no such list, or no one is on it.');
  }
}
