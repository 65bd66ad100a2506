import { Query } from '@nestjs/cqrs';
import { IsInt } from 'class-validator';
import type { EditUserCommand } from './edit.command.js';

export class EditUserQuery extends Query<EditUserCommand | null> {
  @IsInt() id: number;
}
