import { Body, Controller, Post } from '@nestjs/common';
import { Command, CommandBus, CommandHandler } from '@nestjs/cqrs';
import { InjectRepository } from '@nestjs/typeorm';
import { Type } from 'class-transformer';
import { ArrayNotEmpty, IsInt, IsNumber, Length, Min, ValidateNested } from 'class-validator';
import { Repository } from 'typeorm';
import { Order } from '../entities.js';

class LineDto {
  @Length(1, 80) item: string;
  @IsInt() @Min(1) quantity: number;
  @IsNumber({ maxDecimalPlaces: 2 }) @Min(0) unitPrice: number;
}

class CreateOrderDto {
  @Length(1, 80) customer: string;
  @ArrayNotEmpty() @ValidateNested({ each: true }) @Type(() => LineDto) lines: LineDto[];
}

class CreateOrderCommand extends Command<{ id: number }> {
  constructor(readonly order: CreateOrderDto) {
    super();
  }
}

@CommandHandler(CreateOrderCommand)
export class CreateOrderHandler {
  constructor(@InjectRepository(Order) private readonly orders: Repository<Order>) {}

  async execute({ order }: CreateOrderCommand): Promise<{ id: number }> {
    const { id } = await this.orders.save(this.orders.create(order));
    return { id };
  }
}

@Controller()
export class OrdersController {
  constructor(private readonly commands: CommandBus) {}

  @Post('api/orders')
  create(@Body() body: CreateOrderDto): Promise<{ id: number }> {
    return this.commands.execute(new CreateOrderCommand(body));
  }
}
