import { Command } from '@nestjs/cqrs';
import { Type } from 'class-transformer';
import { ArrayNotEmpty, IsInt, IsOptional, Length, Min } from 'class-validator';
import { IsMoney } from 'nestjs-feature-folders';

export class LineFields {
  @IsOptional() @IsInt() id?: number | null;
  @Length(1, 80) item: string;
  @IsInt() @Min(1) quantity: number;
  @IsMoney() @Min(0) unitPrice: number;
}

export abstract class OrderFields<Result> extends Command<Result> {
  @Length(1, 80) customer: string;
  @Type(() => LineFields) @ArrayNotEmpty() lines: LineFields[];
}
