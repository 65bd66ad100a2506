import { Command } from '@nestjs/cqrs';
import { Type } from 'class-transformer';
import { ArrayNotEmpty, ArrayUnique, IsInt, IsOptional, Length } from 'class-validator';
import { Choices } from 'nestjs-feature-folders';
import { UserChoicesQuery } from '../../users/choices/choices.query.js';

export class GroupFields {
  /** A new group has none. */
  @IsOptional() @IsInt() id?: number | null;
  @Length(1, 100) name: string;

  @Choices(() => UserChoicesQuery)
  @ArrayNotEmpty()
  @ArrayUnique()
  @IsInt({ each: true })
  approverIds: number[];
}

/** What creating and editing a list have in common. */
export abstract class ApprovalListCommand<Result> extends Command<Result> {
  @Length(1, 100) name: string;
  @Choices(() => UserChoicesQuery) @IsInt() ownerId: number;
  @Type(() => GroupFields) @ArrayNotEmpty() groups: GroupFields[];
}
