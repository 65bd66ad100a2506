import { Length } from 'class-validator';

export class CreateProductDto {
  @Length(1, 50) name: string;
}
