import { IsEnum } from 'class-validator';
import {
  Column,
  Entity,
  ManyToOne,
  OneToMany,
  PrimaryGeneratedColumn,
  type Relation,
  VersionColumn,
} from 'typeorm';
import { User } from './user.js';

export enum OrderStatus {
  Pending = 'pending',
  Approved = 'approved',
  Rejected = 'rejected',
}

export enum ApprovalStatus {
  /** An earlier group has its turn. */
  Waiting = 'waiting',
  Due = 'due',
  Approved = 'approved',
  Rejected = 'rejected',
  /** Someone else rejected the order first. */
  Skipped = 'skipped',
}

/** Its methods need `groups.approvals` loaded. */
@Entity('purchase_orders')
export class PurchaseOrder {
  @PrimaryGeneratedColumn() id: number;
  @VersionColumn() version: number;
  @Column({ length: 100 }) title: string;
  @Column('decimal', { precision: 12, scale: 2 }) amount: number;
  @IsEnum(OrderStatus) @Column('varchar', { length: 20 }) status: OrderStatus;
  @Column() createdAt: Date;
  @Column() requesterId: number;
  /** As it was then. The order has its own copy of the groups, so the list may change or go. */
  @Column({ length: 100 }) approvalListName: string;
  @Column('varchar', { length: 500, nullable: true }) rejectionReason: string | null;

  @ManyToOne(() => User, { nullable: false, onDelete: 'RESTRICT' })
  requester: Relation<User>;

  @OneToMany(() => OrderGroup, (group) => group.order)
  groups: Relation<OrderGroup>[];

  /** What this user is asked for right now, if anything. */
  dueFrom(userId: number): Approval | undefined {
    return this.approvalsThatAre(ApprovalStatus.Due).find(
      ({ approverId }) => approverId === userId,
    );
  }

  /** If no one's answer is due, starts the next turn and gives its approvals, or else ends. */
  moveOn(): Approval[] {
    if (this.status !== OrderStatus.Pending) return [];
    if (this.approvalsThatAre(ApprovalStatus.Due).length > 0) return [];
    const next = this.groups
      .toSorted((a, b) => a.position - b.position)
      .map(({ approvals }) => approvals.filter(({ status }) => status === ApprovalStatus.Waiting))
      .find((waiting) => waiting.length > 0);
    if (!next) this.status = OrderStatus.Approved;
    for (const approval of next ?? []) approval.status = ApprovalStatus.Due;
    return next ?? [];
  }

  reject(reason: string | null): void {
    this.status = OrderStatus.Rejected;
    this.rejectionReason = reason;
    for (const open of this.approvalsThatAre(ApprovalStatus.Due, ApprovalStatus.Waiting)) {
      open.status = ApprovalStatus.Skipped;
    }
  }

  private approvalsThatAre(...statuses: ApprovalStatus[]): Approval[] {
    const all = this.groups.flatMap(({ approvals }) => approvals);
    return all.filter(({ status }) => statuses.includes(status));
  }
}

/** People who approve an order in the same turn. */
@Entity('order_groups')
export class OrderGroup {
  @PrimaryGeneratedColumn() id: number;
  @Column() position: number;
  @Column({ length: 100 }) name: string;

  @ManyToOne(() => PurchaseOrder, (order) => order.groups, { nullable: false, onDelete: 'CASCADE' })
  order: Relation<PurchaseOrder>;

  @OneToMany(() => Approval, (approval) => approval.group)
  approvals: Relation<Approval>[];
}

/** One person's say in one turn. */
@Entity('approvals')
export class Approval {
  @PrimaryGeneratedColumn() id: number;
  @Column() approverId: number;
  @IsEnum(ApprovalStatus) @Column('varchar', { length: 20 }) status: ApprovalStatus;
  @Column({ type: Date, nullable: true }) decidedAt: Date | null;

  @ManyToOne(() => OrderGroup, (group) => group.approvals, { nullable: false, onDelete: 'CASCADE' })
  group: Relation<OrderGroup>;

  @ManyToOne(() => User, { nullable: false, onDelete: 'RESTRICT' })
  approver: Relation<User>;

  decide(status: ApprovalStatus.Approved | ApprovalStatus.Rejected): void {
    this.status = status;
    this.decidedAt = new Date();
  }
}
