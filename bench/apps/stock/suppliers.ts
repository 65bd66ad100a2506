import {
  Controller,
  Get,
  Headers,
  NotFoundException,
  Param,
  ParseIntPipe,
  Render,
} from '@nestjs/common';
import { Query, QueryBus, QueryHandler } from '@nestjs/cqrs';
import { InjectRepository } from '@nestjs/typeorm';
import { Expose, plainToInstance } from 'class-transformer';
import { Repository } from 'typeorm';
import { Supplier } from '../entities.js';
import { supplierPage } from '../views/models.js';

class SupplierDto {
  @Expose() id: number;
  @Expose() name: string;
  @Expose() contact: string;
  @Expose() department: string;
  @Expose() street: string;
  @Expose() district: string;
  @Expose() city: string;
  @Expose() region: string;
  @Expose() postcode: string;
  @Expose() country: string;
  @Expose() bank: string;
  @Expose() account: string;
  @Expose() currency: string;
  @Expose() carrier: string;
  @Expose() terms: string;
  @Expose() leadDays: number;
  @Expose() paymentDays: number;
  @Expose() minimumOrder: number;
  @Expose() rating: number;
  @Expose() active: boolean;
  @Expose() preferred: boolean;
}

class GetSupplierQuery extends Query<SupplierDto> {
  constructor(readonly id: number) {
    super();
  }
}

@QueryHandler(GetSupplierQuery)
export class GetSupplierHandler {
  constructor(@InjectRepository(Supplier) private readonly suppliers: Repository<Supplier>) {}

  async execute({ id }: GetSupplierQuery): Promise<SupplierDto> {
    const supplier = await this.suppliers.findOneBy({ id });
    if (!supplier) throw new NotFoundException();
    return plainToInstance(SupplierDto, supplier, { excludeExtraneousValues: true });
  }
}

@Controller()
export class SuppliersController {
  constructor(private readonly queries: QueryBus) {}

  @Get('suppliers/edit/:id')
  @Render('supplier')
  async edit(
    @Param('id', ParseIntPipe) id: number,
    @Headers('cookie') cookie: string,
  ): Promise<object> {
    return supplierPage(await this.queries.execute(new GetSupplierQuery(id)), cookie);
  }
}
