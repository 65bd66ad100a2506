import { Errors, Validator } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { User } from '../../../domain/user.js';
import { CreateUserCommand } from './create.command.js';

@Validator(CreateUserCommand)
export class CreateUserValidator {
  constructor(private readonly db: Db) {}

  async validate({ email }: CreateUserCommand, errors: Errors<CreateUserCommand>): Promise<void> {
    if (await this.db.from(User).where({ email }).exists()) {
      errors.add('email', 'Another user has this address.');
    }
  }
}
