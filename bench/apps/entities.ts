import {
  Column,
  Entity,
  JoinColumn,
  ManyToOne,
  OneToMany,
  PrimaryGeneratedColumn,
  type Relation,
} from 'typeorm';

// Album and Track carry Chinook's names, so that the same servers run on that database.

@Entity('Album')
export class Album {
  @PrimaryGeneratedColumn({ name: 'AlbumId' }) id: number;
  @Column({ name: 'Title', length: 160 }) title: string;
}

@Entity('Track')
export class Track {
  @PrimaryGeneratedColumn({ name: 'TrackId' }) id: number;
  @Column({ name: 'Name', length: 200 }) name: string;
  @Column({ name: 'AlbumId' }) albumId: number;
  @ManyToOne(() => Album, { nullable: false }) @JoinColumn({ name: 'AlbumId' }) album: Album;
  @Column('varchar', { name: 'Composer', length: 220, nullable: true }) composer: string | null;
  @Column({ name: 'Milliseconds' }) milliseconds: number;
  @Column('decimal', { name: 'UnitPrice', precision: 10, scale: 2 }) unitPrice: number;
}

@Entity('Supplier')
export class Supplier {
  @PrimaryGeneratedColumn() id: number;
  @Column({ length: 80 }) name: string;
  @Column({ length: 80 }) contact: string;
  @Column({ length: 80 }) department: string;
  @Column({ length: 80 }) street: string;
  @Column({ length: 80 }) district: string;
  @Column({ length: 80 }) city: string;
  @Column({ length: 80 }) region: string;
  @Column({ length: 80 }) postcode: string;
  @Column({ length: 80 }) country: string;
  @Column({ length: 80 }) bank: string;
  @Column({ length: 80 }) account: string;
  @Column({ length: 80 }) currency: string;
  @Column({ length: 80 }) carrier: string;
  @Column({ length: 80 }) terms: string;
  @Column() leadDays: number;
  @Column() paymentDays: number;
  @Column() minimumOrder: number;
  @Column() rating: number;
  @Column() active: boolean;
  @Column() preferred: boolean;
}

@Entity('Order')
export class Order {
  @PrimaryGeneratedColumn() id: number;
  @Column({ length: 80 }) customer: string;
  @OneToMany(() => OrderLine, (line) => line.order, { cascade: true }) lines: OrderLine[];
}

@Entity('OrderLine')
export class OrderLine {
  @PrimaryGeneratedColumn() id: number;
  @ManyToOne(() => Order, (order) => order.lines, { nullable: false }) order: Relation<Order>;
  @Column({ length: 80 }) item: string;
  @Column() quantity: number;
  @Column('decimal', { precision: 10, scale: 2 }) unitPrice: number;
}

export const entities = [Album, Track, Supplier, Order, OrderLine];
