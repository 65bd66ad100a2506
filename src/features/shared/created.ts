import { IsInt } from 'class-validator';

/** What a command answers when it has added a row. */
export class Created {
  @IsInt() id: number;
}
