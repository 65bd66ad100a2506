import { CommandHandler } from '@nestjs/cqrs';
import { Mapper, MappingProfile } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { ApprovalList } from '../../../domain/approval-list.js';
import type { Created } from '../../shared/created.js';
import { CreateApprovalListCommand } from './create.command.js';

export class CreateApprovalListProfile extends MappingProfile {
  configure(): void {
    this.createMap(CreateApprovalListCommand, ApprovalList).forMember('groups', (m) =>
      m.from('groups').orderBy('position'),
    );
  }
}

@CommandHandler(CreateApprovalListCommand)
export class CreateApprovalListHandler {
  constructor(
    private readonly db: Db,
    private readonly mapper: Mapper,
  ) {}

  async execute(command: CreateApprovalListCommand): Promise<Created> {
    const list = this.db.add(this.mapper.map(command, ApprovalList));
    await this.db.flush();
    return { id: list.id };
  }
}
