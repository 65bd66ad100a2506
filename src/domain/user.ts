import { IsEmail, IsEnum } from 'class-validator';
import {
  Column,
  Entity,
  ManyToOne,
  OneToMany,
  PrimaryGeneratedColumn,
  type Relation,
  VersionColumn,
} from 'typeorm';
import { ApprovalList } from './approval-list.js';

export enum Role {
  Requester = 'requester',
  Approver = 'approver',
  Administrator = 'administrator',
}

/** The admin takes its rules from here. */
@Entity('users')
export class User {
  @PrimaryGeneratedColumn() id: number;
  @VersionColumn() version: number;
  @Column({ length: 50 }) lastName: string;
  @Column({ length: 50 }) firstName: string;
  @IsEmail() @Column({ length: 254, unique: true }) email: string;
  @IsEnum(Role) @Column('varchar', { length: 20 }) role: Role;
  @Column() active: boolean;
  @Column('date', { nullable: true }) hiredOn: string | null;
  @Column('decimal', { precision: 12, scale: 2, nullable: true }) approvalLimit: number | null;
  @Column('varchar', { length: 30, nullable: true }) phone: string | null;
  @Column('text', { nullable: true }) notes: string | null;
  @Column('integer', { nullable: true }) managerId: number | null;

  @ManyToOne(() => User, { onDelete: 'RESTRICT' })
  manager: Relation<User> | null;

  @OneToMany(() => ApprovalList, (list) => list.owner)
  approvalLists: Relation<ApprovalList>[];
}
