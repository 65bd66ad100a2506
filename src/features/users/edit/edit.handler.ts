import { CommandHandler, QueryHandler } from '@nestjs/cqrs';
import { Mapper } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { User } from '../../../domain/user.js';
import { EditUserCommand } from './edit.command.js';
import { EditUserQuery } from './edit.query.js';

@QueryHandler(EditUserQuery)
export class EditUserQueryHandler {
  constructor(private readonly db: Db) {}

  execute({ id }: EditUserQuery): Promise<EditUserCommand | null> {
    return this.db.from(User).where({ id }).projectTo(EditUserCommand).singleOrNull();
  }
}

@CommandHandler(EditUserCommand)
export class EditUserCommandHandler {
  constructor(
    private readonly db: Db,
    private readonly mapper: Mapper,
  ) {}

  async execute(command: EditUserCommand): Promise<void> {
    const user = await this.db.load(User, command.id, { version: command.version });
    this.mapper.mapOnto(command, user);
  }
}
