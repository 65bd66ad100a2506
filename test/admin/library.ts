import { randomUUID } from 'node:crypto';
import {
  ChildEntity,
  Column,
  DeleteDateColumn,
  Entity,
  JoinColumn,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  OneToOne,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  type Relation,
  RelationId,
  TableInheritance,
  Tree,
  TreeChildren,
  TreeParent,
  VersionColumn,
} from 'typeorm';

// Entities as apps have them, with what the shop's lack.

const reverse = (text?: string | null) => text && [...text].reverse().join('');

@Entity('branches')
export class Branch {
  @PrimaryGeneratedColumn() id: number;
  @Column({ length: 10, unique: true }) code: string;
  @Column({ length: 10, default: 'a' }) tenant: string;
  @OneToMany(() => Member, (member) => member.branch) members: Member[];
  @OneToMany(() => Book, (book) => book.branch) books: Book[];
  @DeleteDateColumn() deletedAt: Date | null;
}

@Entity('members')
export class Member {
  @PrimaryGeneratedColumn() id: number;
  @Column({ length: 20 }) name: string;
  @Column({ length: 10 }) tenant: string;
  @Column({ length: 20, transformer: { to: reverse, from: reverse } }) phone: string;
  @Column({ length: 36, unique: true }) token: string = randomUUID();
  @Column({ default: () => 'CURRENT_TIMESTAMP' }) joinedAt: Date;
  @ManyToOne(() => Branch, (branch) => branch.members)
  @JoinColumn({ name: 'branchCode', referencedColumnName: 'code' })
  branch: Relation<Branch> | null;
  @OneToOne(() => Card, (card) => card.member) card: Relation<Card> | null;
  @OneToMany(() => Medium, (medium) => medium.owner) notifications: Medium[];
}

@Entity('cards')
export class Card {
  @PrimaryColumn() id: number;
  @Column({ length: 20 }) colour: string;
  @OneToOne(() => Member, (member) => member.card, { onDelete: 'CASCADE' })
  @JoinColumn({ name: 'id' })
  member: Relation<Member>;
}

@Entity('pins')
export class Pin {
  @PrimaryColumn() memberId: number;
  @OneToOne(() => Member, { onDelete: 'CASCADE' }) @JoinColumn() member: Relation<Member>;
}

@Entity('topics')
@Tree('closure-table')
export class Topic {
  @PrimaryGeneratedColumn() id: number;
  @Column({ length: 20 }) name: string;
  @TreeParent() parent: Relation<Topic> | null;
  @TreeChildren() options: Topic[];
}

@Entity('books')
export class Book {
  @PrimaryGeneratedColumn() id: number;
  @VersionColumn() revision: number;
  @Column({ length: 20 }) name: string;
  @Column('varchar', { length: 20, nullable: true }) action: string | null;
  @Column('varchar', { length: 20, nullable: true }) search: string | null;
  @Column('text', { nullable: true }) blurb: string | null;
  @Column('simple-array', { nullable: true }) words: string[] | null;
  @Column('boolean', { nullable: true, default: true }) lent: boolean | null;
  @Column({ length: 20, default: () => "''" }) shelf: string;
  @Column({ default: true }) listed: boolean;
  @Column('simple-enum', { enum: ['a', 'b'], nullable: true, default: 'a' }) grade: string | null;
  @Column({ type: Date, nullable: true, precision: 3 }) seenAt: Date | null;
  @ManyToOne(() => Branch, (branch) => branch.books) branch: Relation<Branch> | null;
  @ManyToOne(() => Member, { lazy: true, onDelete: 'SET NULL' }) declare reader: Promise<Member>;
  @RelationId((book: Book) => book.reader) readerId: number;
  @ManyToMany(() => Branch, { lazy: true }) @JoinTable() declare stops: Promise<Branch[]>;
  @OneToMany(() => Line, (line) => line.book) rows: Line[];
}

@Entity('lines')
export class Line {
  @PrimaryGeneratedColumn() id: number;
  @VersionColumn() revision: number;
  @Column({ length: 20 }) text: string;
  @Column({ default: 0 }) position: number;
  @Column({ default: 1 }) size: number;
  @Column({ length: 36, unique: true }) token: string = randomUUID();
  @ManyToOne(() => Book, (book) => book.rows) book: Relation<Book> | null;
}

@Entity('media')
@TableInheritance({ column: { type: 'varchar', name: 'kind' } })
export class Medium {
  @PrimaryGeneratedColumn() id: number;
  @Column({ length: 20 }) name: string;
  @Column({ length: 20, default: 'HIDDEN cost' }) cost: string;
  @ManyToOne(() => Member, (member) => member.notifications, { onDelete: 'CASCADE' })
  owner: Relation<Member> | null;
}

@ChildEntity()
export class Film extends Medium {
  @Column('int', { nullable: true }) minutes: number | null;
  @Column('varchar', { length: 20, nullable: true }) licence: string | null;
}

@ChildEntity()
export class Disc extends Medium {}

export const LIBRARY = [Branch, Member, Card, Pin, Topic, Book, Line, Medium, Film, Disc];
