import { CommandHandler } from '@nestjs/cqrs';
import { Feature, Mapper, MediatedController } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { Order } from '../../../../entities.js';
import { OrderFields } from '../shared/fields.js';

export class CreateOrderCommand extends OrderFields<{ id: number }> {}

@CommandHandler(CreateOrderCommand)
export class CreateOrderHandler {
  constructor(
    private readonly db: Db,
    private readonly mapper: Mapper,
  ) {}

  async execute(command: CreateOrderCommand): Promise<{ id: number }> {
    const order = this.db.add(this.mapper.map(command, Order));
    await this.db.flush();
    return { id: order.id };
  }
}

@Feature({ command: CreateOrderCommand, page: false, api: true })
export class CreateOrderController extends MediatedController {}
