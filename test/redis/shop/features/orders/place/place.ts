import { BadRequestException } from '@nestjs/common';
import { Command, CommandHandler } from '@nestjs/cqrs';
import { IsInt } from 'class-validator';
import { Feature, MediatedController } from 'nestjs-feature-folders';
import { DomainEvent, Events } from 'nestjs-feature-folders/events';
import { Db } from 'nestjs-feature-folders/typeorm';
import { Order } from '../../../entities.js';

@DomainEvent('orders.placed')
export class OrderPlaced {
  constructor(readonly number: number) {}
}

export class PlaceOrder extends Command<void> {
  @IsInt() number: number;
}

@CommandHandler(PlaceOrder)
export class PlaceOrderHandler {
  constructor(
    private readonly db: Db,
    private readonly events: Events,
  ) {}

  async execute({ number }: PlaceOrder) {
    this.db.add(Object.assign(new Order(), { number }));
    this.events.raise(new OrderPlaced(number));
    await this.db.flush();
    if (number < 0) throw new BadRequestException('This one is rolled back.');
  }
}

@Feature({ command: PlaceOrder, page: false })
export class PlaceOrderController extends MediatedController {}
