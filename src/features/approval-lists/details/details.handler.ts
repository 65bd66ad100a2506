import { QueryHandler } from '@nestjs/cqrs';
import { Db } from 'nestjs-feature-folders/typeorm';
import { ApprovalList } from '../../../domain/approval-list.js';
import { ApprovalListDetails, ApprovalListDetailsQuery } from './details.query.js';

@QueryHandler(ApprovalListDetailsQuery)
export class ApprovalListDetailsHandler {
  constructor(private readonly db: Db) {}

  execute({ id }: ApprovalListDetailsQuery): Promise<ApprovalListDetails | null> {
    return this.db.from(ApprovalList).where({ id }).projectTo(ApprovalListDetails).singleOrNull();
  }
}
