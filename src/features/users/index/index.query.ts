import { Query } from '@nestjs/cqrs';
import { IsBoolean, IsEnum, IsInt, IsOptional, IsString, Max, Min } from 'class-validator';
import { Display, IsDateOnly } from 'nestjs-feature-folders';
import type { Page } from 'nestjs-feature-folders/typeorm';
import { Role } from '../../../domain/user.js';

export class UserRow {
  id: number;
  fullName: string;
  email: string;
  @IsEnum(Role) role: Role;
  active: boolean;
  hiredOn: string | null;
  managerName: string | null;
}

export class ListUsersQuery extends Query<Page<UserRow>> {
  @Display({ as: 'search' }) @IsOptional() @IsString() search?: string;
  @IsOptional() @IsBoolean() active?: boolean;
  @IsEnum(Role, { each: true }) roles: Role[] = [];
  @IsOptional() @IsDateOnly() hiredAfter?: string;
  @IsString() sort: string = 'name';
  @IsInt() @Min(1) page: number = 1;
  @IsInt() @Min(1) @Max(100) pageSize: number = 3;
}
