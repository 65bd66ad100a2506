import { CommandHandler, QueryHandler } from '@nestjs/cqrs';
import { Mapper, MappingProfile } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { ApprovalList } from '../../../domain/approval-list.js';
import { EditApprovalListCommand, EditApprovalListQuery } from './edit.messages.js';

export class EditApprovalListProfile extends MappingProfile {
  configure(): void {
    this.createMap(ApprovalList, EditApprovalListCommand)
      .forMember('groups', (m) => m.from('groups').orderBy('position'))
      .reverseMap();
  }
}

@QueryHandler(EditApprovalListQuery)
export class EditApprovalListQueryHandler {
  constructor(private readonly db: Db) {}

  execute({ id }: EditApprovalListQuery): Promise<EditApprovalListCommand | null> {
    return this.db
      .from(ApprovalList)
      .where({ id })
      .projectTo(EditApprovalListCommand)
      .singleOrNull();
  }
}

@CommandHandler(EditApprovalListCommand)
export class EditApprovalListCommandHandler {
  constructor(
    private readonly db: Db,
    private readonly mapper: Mapper,
  ) {}

  async execute(command: EditApprovalListCommand): Promise<void> {
    const { id, version } = command;
    const list = await this.db.load(ApprovalList, id, { version, relations: ['groups.approvers'] });
    this.mapper.mapOnto(command, list);
  }
}
