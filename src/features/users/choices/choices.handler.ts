import { QueryHandler } from '@nestjs/cqrs';
import { type Choice, MappingProfile } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { User } from '../../../domain/user.js';
import { UserChoicesQuery } from './choices.query.js';

class UserChoice {
  value: number;
  label: string;
}

export class UserChoiceProfile extends MappingProfile {
  configure(): void {
    this.createMap(User, UserChoice)
      .forMember('value', (m) => m.from('id'))
      .forMember('label', (m) => m.format('{lastName}, {firstName}'));
  }
}

@QueryHandler(UserChoicesQuery)
export class UserChoicesHandler {
  constructor(private readonly db: Db) {}

  execute(): Promise<Choice[]> {
    return this.db.from(User).orderBy('lastName', 'firstName').projectTo(UserChoice).toList();
  }
}
