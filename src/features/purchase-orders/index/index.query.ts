import { Query } from '@nestjs/cqrs';
import { IsEnum, IsInt, IsOptional, IsString, Max, Min } from 'class-validator';
import { Display, IsMoney, NotBound } from 'nestjs-feature-folders';
import type { Page } from 'nestjs-feature-folders/typeorm';
import { OrderStatus } from '../../../domain/purchase-order.js';

export class OrderRow {
  id: number;
  title: string;
  @IsMoney({ currency: 'EUR' }) amount: number;
  @IsEnum(OrderStatus) status: OrderStatus;
  requesterName: string;
  createdAt: Date;
}

export enum OrderScope {
  WaitingForMe = 'waiting',
  RequestedByMe = 'mine',
}

export class ListOrdersQuery extends Query<Page<OrderRow>> {
  @Display({ as: 'search' }) @IsOptional() @IsString() search?: string;
  @IsOptional() @IsEnum(OrderScope) show?: OrderScope;
  @IsOptional() @IsEnum(OrderStatus) status?: OrderStatus;
  @IsString() sort: string = '-id';
  @IsInt() @Min(1) page: number = 1;
  @IsInt() @Min(1) @Max(100) pageSize: number = 20;
  @NotBound() @IsInt() userId: number;
}
