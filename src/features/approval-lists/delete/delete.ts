import { Command, CommandHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { IsInt } from 'class-validator';
import { Feature, MappingProfile, MediatedController } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { ApprovalList } from '../../../domain/approval-list.js';

class ApprovalListToDelete {
  id: number;
  name: string;
}

export class DeleteApprovalListQuery extends Query<ApprovalListToDelete | null> {
  @IsInt() id: number;
}

export class DeleteApprovalListCommand extends Command<void> {
  @IsInt() id: number;
}

export class DeleteApprovalListProfile extends MappingProfile {
  configure(): void {
    this.createMap(ApprovalList, ApprovalListToDelete);
  }
}

@QueryHandler(DeleteApprovalListQuery)
export class DeleteApprovalListQueryHandler {
  constructor(private readonly db: Db) {}

  execute({ id }: DeleteApprovalListQuery): Promise<ApprovalListToDelete | null> {
    return this.db.from(ApprovalList).where({ id }).projectTo(ApprovalListToDelete).singleOrNull();
  }
}

@CommandHandler(DeleteApprovalListCommand)
export class DeleteApprovalListCommandHandler {
  constructor(private readonly db: Db) {}

  async execute({ id }: DeleteApprovalListCommand): Promise<void> {
    this.db.remove(await this.db.load(ApprovalList, id));
  }
}

@Feature({
  query: DeleteApprovalListQuery,
  command: DeleteApprovalListCommand,
  result: ApprovalListToDelete,
})
export class DeleteApprovalListController extends MediatedController {}
