import { Query, QueryHandler } from '@nestjs/cqrs';
import { type Choice, MappingProfile } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { ApprovalList } from '../../../domain/approval-list.js';

class ListChoice {
  value: number;
  label: string;
}

export class ListChoicesQuery extends Query<Choice[]> {}

export class ListChoiceProfile extends MappingProfile {
  configure(): void {
    this.createMap(ApprovalList, ListChoice)
      .forMember('value', (m) => m.from('id'))
      .forMember('label', (m) => m.from('name'));
  }
}

@QueryHandler(ListChoicesQuery)
export class ListChoicesHandler {
  constructor(private readonly db: Db) {}

  execute(): Promise<Choice[]> {
    return this.db.from(ApprovalList).orderBy('name').projectTo(ListChoice).toList();
  }
}
