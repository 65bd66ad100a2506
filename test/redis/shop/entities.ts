import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';

@Entity('orders')
export class Order {
  @PrimaryColumn('int') number: number;
}

/** Nothing here is unique, so a handler that wrote twice would show. */
@Entity('receipts')
export class Receipt {
  @PrimaryGeneratedColumn() id: number;
  @Column('int') number: number;
  @Column('text') handler: string;
  @Column('text') role: string;
}
