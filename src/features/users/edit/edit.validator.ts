import { Errors, Validator } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { Not } from 'typeorm';
import { User } from '../../../domain/user.js';
import { EditUserCommand } from './edit.command.js';

@Validator(EditUserCommand)
export class EditUserValidator {
  constructor(private readonly db: Db) {}

  async validate(
    { id, email, managerId }: EditUserCommand,
    errors: Errors<EditUserCommand>,
  ): Promise<void> {
    if (managerId === id) errors.add('managerId', 'A user cannot be their own manager.');
    const namesakes = this.db.from(User).where({ email, id: Not(id) });
    if (await namesakes.exists()) errors.add('email', 'Another user has this address.');
  }
}
