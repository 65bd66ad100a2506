import { Command } from '@nestjs/cqrs';
import { IsInt, IsOptional, Length, Max, MaxLength, Min } from 'class-validator';
import { Choices, IsMoney } from 'nestjs-feature-folders';
import { AlbumChoicesQuery } from './choices.js';

/** What creating and editing have in common. */
export abstract class TrackFields<Result> extends Command<Result> {
  @Length(1, 200) name: string;
  @Choices(() => AlbumChoicesQuery) @IsInt() albumId: number;
  @IsOptional() @MaxLength(220) composer?: string | null;
  @IsInt() milliseconds: number;
  @IsMoney() @Min(-99999999.99) @Max(99999999.99) unitPrice: number;
}
