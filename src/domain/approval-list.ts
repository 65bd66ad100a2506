import {
  Column,
  Entity,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryGeneratedColumn,
  type Relation,
  VersionColumn,
} from 'typeorm';
import { User } from './user.js';

/** A template for who must approve an order. */
@Entity('approval_lists')
export class ApprovalList {
  @PrimaryGeneratedColumn() id: number;
  @VersionColumn() version: number;
  @Column({ length: 100 }) name: string;
  @Column() ownerId: number;

  @ManyToOne(() => User, (user) => user.approvalLists, { nullable: false, onDelete: 'RESTRICT' })
  owner: Relation<User>;

  @OneToMany(() => ApprovalGroup, (group) => group.list)
  groups: Relation<ApprovalGroup>[];
}

/** People who approve in the same turn. */
@Entity('approval_groups')
export class ApprovalGroup {
  @PrimaryGeneratedColumn() id: number;
  @Column() position: number;
  @Column({ length: 100 }) name: string;

  @ManyToOne(() => ApprovalList, (list) => list.groups, { nullable: false, onDelete: 'CASCADE' })
  list: Relation<ApprovalList>;

  @ManyToMany(() => User)
  @JoinTable({
    name: 'approval_group_approvers',
    joinColumn: { name: 'groupId' },
    inverseJoinColumn: { name: 'userId' },
  })
  approvers: Relation<User>[];
}
