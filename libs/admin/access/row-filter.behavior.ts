import { ForbiddenException } from '@nestjs/common';
import { Behavior, type MessageBehavior, UNIT_OF_WORK_ORDER } from '../../mediator/index.js';
import { CreateRow, type Id, RowCommand, ShowRow, UpdateRow } from '../messages.js';

export const OUT_OF_SIGHT = 'With these values, the row would not be one that you may see.';

/** Holds the row filter around any handler, the app's own too. It is inside the transaction. */
@Behavior({ order: UNIT_OF_WORK_ORDER + 1, for: [ShowRow, CreateRow, RowCommand] })
export class RowFilterBehavior implements MessageBehavior {
  async handle(
    message: ShowRow | CreateRow | RowCommand,
    next: () => Promise<unknown>,
  ): Promise<unknown> {
    const { resource, access } = message.$context;
    const rows = await access.rows(resource);
    if (!rows.isFiltered) return next();
    if (!(message instanceof CreateRow)) await rows.one(message.id);
    const result = await next();
    if (!(message instanceof CreateRow || message instanceof UpdateRow)) return result;
    await access.catalog.db.flush();
    const written = message instanceof UpdateRow ? message : (result as { id?: Id } | undefined);
    const key = resource.keyOf(written?.id);
    if (key && (await rows.holding([key])).size > 0) return result;
    throw new ForbiddenException(OUT_OF_SIGHT);
  }
}
