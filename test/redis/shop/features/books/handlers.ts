import { InjectRepository } from '@nestjs/typeorm';
import { AfterCommit, entityInserted, type EntityInserted } from 'nestjs-feature-folders/events';
import { Db } from 'nestjs-feature-folders/typeorm';
import { setTimeout } from 'node:timers/promises';
import type { Repository } from 'typeorm';
import { Order, Receipt } from '../../entities.js';
import { OrderPlaced } from '../orders/place/place.js';

const { ROLE: role, HANDLER_MS = 1 } = process.env;

@AfterCommit(OrderPlaced)
export class Bill {
  constructor(private readonly db: Db) {}

  async handle({ number }: OrderPlaced) {
    process.send!({ began: number });
    await setTimeout(Number(HANDLER_MS));
    this.db.add(Object.assign(new Receipt(), { number, handler: 'bill', role }));
  }
}

@AfterCommit(entityInserted(Order))
export class Ship {
  constructor(@InjectRepository(Receipt) private readonly receipts: Repository<Receipt>) {}

  async handle({ entity: { number } }: EntityInserted<Order>) {
    await this.receipts.insert({ number, handler: 'ship', role });
    // A kill here finds a write that is not yet committed.
    await setTimeout(1);
  }
}
