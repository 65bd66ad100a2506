import { ConflictException, Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import { CreateProductDto } from './create-product.dto.js';
import { Product } from './product.js';

@Injectable()
export class ProductsService {
  constructor(@InjectRepository(Product) private readonly products: Repository<Product>) {}

  findAll() {
    return this.products.find();
  }

  /** It fails after its write, which leaves a row behind unless it runs in a transaction. */
  async create({ name }: CreateProductDto) {
    const product = await this.products.save(this.products.create({ name }));
    if ((await this.products.countBy({ name })) > 1) throw new ConflictException('It is taken.');
    return product;
  }
}
