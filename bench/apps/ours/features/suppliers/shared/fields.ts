import { Command } from '@nestjs/cqrs';
import { IsBoolean, IsInt, Length } from 'class-validator';

/** What creating and editing have in common. */
export abstract class SupplierFields<Result> extends Command<Result> {
  @Length(1, 80) name: string;
  @Length(1, 80) contact: string;
  @Length(1, 80) department: string;
  @Length(1, 80) street: string;
  @Length(1, 80) district: string;
  @Length(1, 80) city: string;
  @Length(1, 80) region: string;
  @Length(1, 80) postcode: string;
  @Length(1, 80) country: string;
  @Length(1, 80) bank: string;
  @Length(1, 80) account: string;
  @Length(1, 80) currency: string;
  @Length(1, 80) carrier: string;
  @Length(1, 80) terms: string;
  @IsInt() leadDays: number;
  @IsInt() paymentDays: number;
  @IsInt() minimumOrder: number;
  @IsInt() rating: number;
  @IsBoolean() active: boolean;
  @IsBoolean() preferred: boolean;
}
