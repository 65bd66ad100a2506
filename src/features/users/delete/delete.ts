import { Command, CommandHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { IsInt } from 'class-validator';
import { Feature, MappingProfile, MediatedController } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { User } from '../../../domain/user.js';

// A small slice can be one file.

class UserToDelete {
  id: number;
  lastName: string;
  firstName: string;
  email: string;

  get fullName(): string {
    return `${this.firstName} ${this.lastName}`;
  }
}

export class DeleteUserQuery extends Query<UserToDelete | null> {
  @IsInt() id: number;
}

export class DeleteUserCommand extends Command<void> {
  @IsInt() id: number;
}

export class DeleteUserProfile extends MappingProfile {
  configure(): void {
    this.createMap(User, UserToDelete);
  }
}

@QueryHandler(DeleteUserQuery)
export class DeleteUserQueryHandler {
  constructor(private readonly db: Db) {}

  execute({ id }: DeleteUserQuery): Promise<UserToDelete | null> {
    return this.db.from(User).where({ id }).projectTo(UserToDelete).singleOrNull();
  }
}

@CommandHandler(DeleteUserCommand)
export class DeleteUserCommandHandler {
  constructor(private readonly db: Db) {}

  async execute({ id }: DeleteUserCommand): Promise<void> {
    this.db.remove(await this.db.load(User, id));
  }
}

@Feature({ query: DeleteUserQuery, command: DeleteUserCommand, result: UserToDelete })
export class DeleteUserController extends MediatedController {}
