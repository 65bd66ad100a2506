import { CommandHandler } from '@nestjs/cqrs';
import { IsOptional, IsString } from 'class-validator';
import { type Redirect, redirect } from '../../features/index.js';
import { ValidationException } from '../../mediator/index.js';
import { AdminCommand } from '../messages.js';
import { addressOf } from '../model/address.js';
import type { Call } from '../slices/slice-spec.js';

// Servers and proxies refuse a longer request line, with no word of why.
const LONGEST_ADDRESS = 8000;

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
    const url = urls.page(resource, 'bulk-delete', { ids: addresses.join() });
    if (url.length <= LONGEST_ADDRESS) return redirect(url);
    throw new ValidationException({ '': ['These are too many to delete at once. Select fewer.'] });
  }
  await errand.send(command);
  return redirect(isLocal ? back : urls.page(resource, 'index')).flash('Done.');
}
