import { Command } from '@nestjs/cqrs';
import { IsInt, Length, Max, Min } from 'class-validator';
import { Choices, Display, IsMoney, NotBound } from 'nestjs-feature-folders';
import type { Created } from '../../shared/created.js';
import { ListChoicesQuery } from './list-choices.js';

export class CreateOrderCommand extends Command<Created> {
  @Length(1, 100) title: string;

  @Display({ hint: 'In euros.' })
  @IsMoney({ currency: 'EUR' })
  @Min(0.01)
  @Max(9_999_999_999.99)
  amount: number;

  @Display({ hint: 'Its groups are asked in turn, by mail.' })
  @Choices(() => ListChoicesQuery)
  @IsInt()
  approvalListId: number;

  /** From the session. No client can set it. */
  @NotBound() @IsInt() requesterId: number;
}
