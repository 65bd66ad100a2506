import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';

@Entity('orders')
export class Order {
  @PrimaryColumn('int') number: number;
}

/** Each order has two. No foreign key, so that half an order could be stored. */
@Entity('lines')
export class Line {
  @PrimaryGeneratedColumn() id: number;
  @Column('int') number: number;
}
