import { Command, Query } from '@nestjs/cqrs';
import { IsInt, IsOptional, IsString } from 'class-validator';
import { Choices, Display } from 'nestjs-feature-folders';
import { UserChoicesQuery } from '../../users/choices/choices.query.js';

export class SignInForm {
  @IsOptional() @IsString() returnUrl?: string | null;
}

export class SignInQuery extends Query<SignInForm> {
  @IsOptional() @IsString() returnUrl?: string;
}

export class SignInCommand extends Command<void> {
  @Choices(() => UserChoicesQuery) @IsInt() userId: number;
  @Display({ as: 'hidden' }) @IsOptional() @IsString() returnUrl?: string | null;
}
