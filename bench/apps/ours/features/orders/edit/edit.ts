import { CommandHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { IsInt } from 'class-validator';
import { Feature, Mapper, MediatedController } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { Order } from '../../../../entities.js';
import { OrderFields } from '../shared/fields.js';

export class EditOrderCommand extends OrderFields<void> {
  @IsInt() id: number;
}

export class EditOrderQuery extends Query<EditOrderCommand | null> {
  @IsInt() id: number;
}

@QueryHandler(EditOrderQuery)
export class EditOrderQueryHandler {
  constructor(private readonly db: Db) {}

  execute({ id }: EditOrderQuery): Promise<EditOrderCommand | null> {
    return this.db.from(Order).where({ id }).projectTo(EditOrderCommand).singleOrNull();
  }
}

@CommandHandler(EditOrderCommand)
export class EditOrderHandler {
  constructor(
    private readonly db: Db,
    private readonly mapper: Mapper,
  ) {}

  async execute(command: EditOrderCommand): Promise<void> {
    this.mapper.mapOnto(command, await this.db.load(Order, command.id, { relations: ['lines'] }));
  }
}

@Feature({ query: EditOrderQuery, command: EditOrderCommand })
export class EditOrderController extends MediatedController {}
