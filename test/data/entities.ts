import {
  Column,
  DeleteDateColumn,
  Entity,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryGeneratedColumn,
  type Relation,
  Unique,
  VersionColumn,
} from 'typeorm';
import { make } from './app.js';

export class Address {
  @Column('varchar', { length: 20, nullable: true }) city: string | null;
  @Column('varchar', { length: 20, nullable: true }) street: string | null;
}

@Entity('users')
export class User {
  @PrimaryGeneratedColumn() id: number;
  @VersionColumn() version: number;
  @Column({ length: 50 }) lastName: string;
  @Column({ length: 50 }) firstName: string;
  @Column({ length: 100, unique: true }) email: string;
  @Column('simple-enum', { enum: ['requester', 'approver'], default: 'requester' })
  role: 'requester' | 'approver';
  @Column({ default: true }) active: boolean;
  @Column({ default: 0 }) logins: number;
  @Column('date', { nullable: true }) hiredOn: string | null;
  @Column('decimal', { precision: 8, scale: 2, nullable: true }) limit: number | null;
  @Column(() => Address) address: Address;
  @Column('int', { nullable: true }) managerId: number | null;
  @ManyToOne(() => User, (user) => user.reports) manager: Relation<User> | null;
  @OneToMany(() => User, (user) => user.manager) reports: User[];
}

@Entity('lists')
export class ApprovalList {
  @PrimaryGeneratedColumn() id: number;
  @VersionColumn() version: number;
  @Column() name: string;
  @ManyToOne(() => User, { nullable: false }) owner: User;
  @OneToMany(() => Group, (group) => group.list) groups: Group[];
}

@Entity('list_groups')
@Unique(['list', 'name'])
@Unique(['list', 'rank'])
export class Group {
  @PrimaryGeneratedColumn() id: number;
  @Column({ length: 20 }) name: string;
  @Column() rank: number;
  @ManyToOne(() => ApprovalList, (list) => list.groups, { nullable: false, onDelete: 'CASCADE' })
  list: Relation<ApprovalList>;
  @ManyToMany(() => User) @JoinTable() approvers: User[];
}

@Entity('albums')
export class Album {
  @PrimaryGeneratedColumn() id: number;
  @Column() title: string;
  @DeleteDateColumn() deletedAt: Date | null;
  @ManyToOne(() => User) producer: User | null;
  @OneToMany(() => Track, (track) => track.album) tracks: Track[];
}

@Entity('tracks')
export class Track {
  @PrimaryGeneratedColumn() id: number;
  @Column() name: string;
  @Column('decimal', { precision: 10, scale: 2, default: 0.99 }) price: number;
  @Column({ default: 1 }) plays: number;
  @DeleteDateColumn() deletedAt: Date | null;
  @ManyToOne(() => Album, (album) => album.tracks) album: Relation<Album> | null;
}

export const entities = [User, ApprovalList, Group, Album, Track];

let count = 0;

export function newUser(fields: Partial<User> = {}): User {
  const email = `user${count++}@example.com`;
  return make(User, { lastName: 'Doe', firstName: 'Jo', email, ...fields });
}

export function newAlbum(title: string, ...tracks: Partial<Track>[]): Album {
  return make(Album, { title, tracks: tracks.map((track) => make(Track, track)) });
}
