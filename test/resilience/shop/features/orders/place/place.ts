import { Command, CommandHandler } from '@nestjs/cqrs';
import { InjectRepository } from '@nestjs/typeorm';
import { IsInt } from 'class-validator';
import { Feature, MediatedController } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { setTimeout } from 'node:timers/promises';
import { Repository } from 'typeorm';
import { Line, Order } from '../../../entities.js';

export class PlaceOrder extends Command<void> {
  @IsInt() number: number;
  /** Milliseconds between its first write and its second, spent in the app or in the database. */
  @IsInt() pause: number = 5;
  @IsInt() stall: number = 0;
}

@CommandHandler(PlaceOrder)
export class PlaceOrderHandler {
  constructor(
    private readonly db: Db,
    @InjectRepository(Line) private readonly lines: Repository<Line>,
  ) {}

  async execute({ number, pause, stall }: PlaceOrder) {
    this.db.add(Object.assign(new Order(), { number }));
    await this.db.flush();
    process.send!({ halfway: number });
    await setTimeout(pause);
    if (stall) await this.lines.query(`SELECT pg_sleep(${stall / 1000})`);
    await this.lines.insert({ number });
    this.db.add(Object.assign(new Line(), { number }));
  }
}

@Feature({ command: PlaceOrder, page: false })
export class PlaceOrderController extends MediatedController {}
