import { CommandHandler } from '@nestjs/cqrs';
import { IsOptional, IsString } from 'class-validator';
import { type Redirect, redirect } from '../../features/index.js';
import { ValidationException } from '../../mediator/index.js';
import { AdminCommand } from '../messages.js';
import { addressOf } from '../model/address.js';
import type { Call } from '../slices/slice-spec.js';

/** A button of a list. With no action, it is the one that deletes. */
export class ActOnSelection extends AdminCommand {
  @IsOptional() @IsString() action?: string;
  @IsString({ each: true }) ids: string[] = [];
  /** The row whose own button was pressed. */
  @IsOptional() @IsString() only?: string;
  @IsOptional() @IsString() back?: string;
}

@CommandHandler(ActOnSelection)
export class ActOnSelectionHandler {
  async execute({ $context, ids, action }: ActOnSelection): Promise<void> {
    const { resource, access } = $context;
    const { classes } = resource;
    await access.require('update', resource);
    const rows = ids.map((id) => Object.assign(new classes.action(), { id, action }));
    await $context.ask(classes.bulkAction, { rows });
  }
}

export async function actOnSelection(
  command: ActOnSelection,
  { errand, urls }: Call,
): Promise<Redirect> {
  const { resource } = errand;
  const { only, action, back } = command;
  const ids = (command.ids = only == null ? command.ids : [only]);
  if (ids.length === 0) throw new ValidationException({ '': ['Select some rows first.'] });
  // `redirect` would refuse any other address only once the action is done.
  const isLocal = back != null && /^\/(?![/\\])[^\s]*$/.test(back);
  if (action == null) {
    const addresses = ids.map((id) => addressOf(resource.keyOf(id) ?? [id]));
    return redirect(urls.page(resource, 'bulk-delete', { ids: addresses.join() }));
  }
  await errand.send(command);
  return redirect(isLocal ? back : urls.page(resource, 'index')).flash('Done.');
}
