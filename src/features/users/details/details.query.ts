import { Query } from '@nestjs/cqrs';
import { IsEnum, IsInt } from 'class-validator';
import { Role } from '../../../domain/user.js';

export class OwnedList {
  id: number;
  name: string;
  recipientCount: number;
}

export class UserDetails {
  id: number;
  version: number;
  lastName: string;
  firstName: string;
  fullName: string;
  email: string;
  @IsEnum(Role) role: Role;
  active: boolean;
  hiredOn: string | null;
  approvalLimit: number | null;
  phone: string | null;
  notes: string | null;
  managerId: number | null;
  managerName: string | null;
  approvalLists: OwnedList[];
}

export class UserDetailsQuery extends Query<UserDetails | null> {
  @IsInt() id: number;
}
