import { CommandHandler } from '@nestjs/cqrs';
import { Mapper } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { User } from '../../../domain/user.js';
import type { Created } from '../../shared/created.js';
import { CreateUserCommand } from './create.command.js';

@CommandHandler(CreateUserCommand)
export class CreateUserHandler {
  constructor(
    private readonly db: Db,
    private readonly mapper: Mapper,
  ) {}

  async execute(command: CreateUserCommand): Promise<Created> {
    const user = this.db.add(this.mapper.map(command, User));
    await this.db.flush();
    return { id: user.id };
  }
}
