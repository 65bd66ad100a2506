import { Query, QueryHandler } from '@nestjs/cqrs';
import { IsIn, IsInt, IsOptional, IsString } from 'class-validator';
import { Feature, MediatedController } from 'nestjs-feature-folders';
import { Db } from 'nestjs-feature-folders/typeorm';
import { Order } from '../../../entities.js';

export class OrderRow {
  number: number;
}

export class ListOrders extends Query<object> {
  @IsIn(['toPage', 'toUncountedPage', 'toCursorPage']) by: string = 'toPage';
  @IsInt() pageSize: number = 5;
  @IsOptional() @IsString() cursor?: string;
}

@QueryHandler(ListOrders)
export class ListOrdersHandler {
  constructor(private readonly db: Db) {}

  execute(query: ListOrders) {
    return this.db.from(Order).projectTo(OrderRow)[query.by as 'toPage'](query);
  }
}

@Feature({ query: ListOrders, page: false })
export class ListOrdersController extends MediatedController {}
