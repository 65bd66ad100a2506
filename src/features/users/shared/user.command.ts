import { Command } from '@nestjs/cqrs';
import { IsBoolean, IsEmail, IsEnum, IsInt, IsOptional, Length, Max, Min } from 'class-validator';
import { Choices, Display, IsDateOnly, IsMoney } from 'nestjs-feature-folders';
import { Role } from '../../../domain/user.js';
import { UserChoicesQuery } from '../choices/choices.query.js';

/** What creating and editing a user have in common. */
export abstract class UserCommand<Result> extends Command<Result> {
  @Length(1, 50) lastName: string;
  @Length(1, 50) firstName: string;
  @IsEmail() email: string;
  @IsEnum(Role) role: Role = Role.Requester;
  @IsBoolean() active: boolean = true;
  @IsOptional() @IsDateOnly() hiredOn?: string | null;

  @Display({ hint: 'The largest order that this user may approve.' })
  @IsOptional()
  @IsMoney()
  @Min(0)
  @Max(9_999_999_999.99)
  approvalLimit?: number | null;

  @IsOptional() @Length(1, 30) phone?: string | null;
  @IsOptional() @Length(1, 4000) notes?: string | null;
  @Choices(() => UserChoicesQuery) @IsOptional() @IsInt() managerId?: number | null;
}
