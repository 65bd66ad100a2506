import { Command, CommandHandler } from '@nestjs/cqrs';
import { Type } from 'class-transformer';
import * as v from 'class-validator';
import { Feature, IsFile, MediatedController } from 'nestjs-feature-folders';

export class Row {
  @v.Length(1, 20) a: string;
  @v.Length(1, 20) b: string;
  @v.IsEmail() c: string;
  @v.IsInt() d: number;
  @v.IsInt() e: number;
  @v.IsNumber() f: number;
  @v.IsDate() g: Date;
  @v.IsBoolean() h: boolean;
  @v.IsIn(['x', 'y', 'z']) i: string;
  @v.IsOptional() @v.IsIn(['x', 'y', 'z'], { each: true }) j?: string[];
}

export class Part {
  @v.IsOptional() @v.IsString() name?: string;
  @v.IsOptional() @v.IsInt() size?: number;
  @v.IsOptional() @Type(() => Part) inner?: Part;
  @v.IsOptional() @Type(() => Row) rows?: Row[];
}

export class EditSheet extends Command<object> {
  @v.IsInt() count: number = 0;
  @v.IsOptional() @Type(() => Row) rows?: Row[];
  @v.IsOptional() @Type(() => Part) parts?: Part[];
  @v.IsOptional() @Type(() => Part) named?: Map<string, Part>;
  @v.IsOptional() @v.IsObject() free?: object;
  @v.IsOptional() @IsFile({}, { each: true }) files?: File[];
}

@CommandHandler(EditSheet)
export class EditSheetHandler {
  async execute({ rows, files }: EditSheet) {
    return { rows: rows?.length, bytes: files?.reduce((sum, { size }) => sum + size, 0) };
  }
}

@Feature({ command: EditSheet, api: { method: 'POST', path: 'sheets' } })
export class EditSheetController extends MediatedController {}
