import { Query, QueryHandler } from '@nestjs/cqrs';
import { IsInt, Max, Min } from 'class-validator';
import { Feature, MappingProfile, MediatedController } from 'nestjs-feature-folders';
import { Db, type Page } from 'nestjs-feature-folders/typeorm';
import { ApprovalList } from '../../../domain/approval-list.js';

export class ApprovalListRow {
  id: number;
  name: string;
  ownerName: string;
  recipientCount: number;
}

export class ListApprovalListsQuery extends Query<Page<ApprovalListRow>> {
  @IsInt() @Min(1) page: number = 1;
  @IsInt() @Min(1) @Max(100) pageSize: number = 20;
}

export class ListApprovalListsProfile extends MappingProfile {
  configure(): void {
    this.createMap(ApprovalList, ApprovalListRow)
      .forMember('ownerName', (m) => m.format('{owner.lastName}, {owner.firstName}'))
      .forMember('recipientCount', (m) => m.count('groups.approvers'));
  }
}

@QueryHandler(ListApprovalListsQuery)
export class ListApprovalListsHandler {
  constructor(private readonly db: Db) {}

  execute(query: ListApprovalListsQuery): Promise<Page<ApprovalListRow>> {
    return this.db.from(ApprovalList).orderBy('id').projectTo(ApprovalListRow).toPage(query);
  }
}

@Feature({ query: ListApprovalListsQuery, result: { page: ApprovalListRow } })
export class ListApprovalListsController extends MediatedController {}
