import { HttpException } from '@nestjs/common';
import { CommandHandler } from '@nestjs/cqrs';
import { itemPath, memberPath } from '../../fields/index.js';
import { fieldErrorsOf, summarize } from '../../mediator/index.js';
import type { Errand } from '../access/errand.js';
import {
  CreateRows,
  DeleteRows,
  type Id,
  PatchRows,
  TriggerActions,
  UpdateRows,
} from '../messages.js';
import { addressOf } from '../model/address.js';

// Each sends the command for one row at a time, so that the app's handlers and validators hold
// for bulk requests too. They all join one transaction.

@CommandHandler(CreateRows)
export class CreateRowsHandler {
  execute({ $context, rows }: CreateRows): Promise<{ id: Id }[]> {
    return inTurn(rows.entries(), (row) => $context.send(row));
  }
}

@CommandHandler(UpdateRows)
export class UpdateRowsHandler {
  async execute({ $context, rows }: UpdateRows): Promise<void> {
    await inTurn(rows.entries(), (row) => $context.send(row));
  }
}

@CommandHandler(PatchRows)
export class PatchRowsHandler {
  async execute({ $context, rows }: PatchRows): Promise<void> {
    const { resource } = $context;
    const { classes, store } = resource;
    await inTurn(rows.entries(), (row) => {
      const given = Object.entries(row).filter(([, value]) => value !== undefined);
      return store.units.readThenWrite(
        classes.update,
        () => $context.ask(classes.edit, { id: row.id }),
        (current) => $context.ask(classes.update, { ...current, ...Object.fromEntries(given) }),
      );
    });
  }
}

@CommandHandler(DeleteRows)
export class DeleteRowsHandler {
  async execute({ $context, rows }: DeleteRows): Promise<void> {
    const ordered = await dependentsFirst($context, rows);
    await inTurn(ordered, (id) => $context.ask($context.resource.classes.delete, { id }));
  }
}

@CommandHandler(TriggerActions)
export class TriggerActionsHandler {
  async execute({ $context, rows }: TriggerActions): Promise<void> {
    await inTurn(rows.entries(), (row) => $context.send(row));
  }
}

/** The first refusal ends it, and names its row. */
async function inTurn<Row, Result>(
  rows: Iterable<[index: number, row: Row]>,
  work: (row: Row) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const [index, row] of rows) {
    try {
      results.push(await work(row));
    } catch (cause) {
      if (!(cause instanceof HttpException) || cause.getStatus() >= 500) throw cause;
      const at = itemPath('rows', index);
      const own = Object.entries(fieldErrorsOf(cause) ?? { '': [cause.message] });
      const errors = Object.fromEntries(
        own.map(([path, texts]) => [path ? memberPath(at, path) : at, texts]),
      );
      const statusCode = cause.getStatus();
      throw new HttpException({ statusCode, message: summarize(errors), errors }, statusCode, {
        cause,
      });
    }
  }
  return results;
}

/** Each id once, and an employee before the manager, who could not go first. */
async function dependentsFirst(errand: Errand, ids: readonly Id[]): Promise<[number, Id][]> {
  const { resource } = errand;
  const keys = ids.map((id) => resource.keyOf(id) ?? [id]);
  const links = resource.references.filter(({ target }) => target === resource);
  const known = keys.filter((_, index) => resource.keyOf(ids[index]));
  const rows = links.length > 0 ? await (await errand.rows()).holding(known) : undefined;
  const dependents = new Map<string, number[]>();
  for (const { link, values } of links) {
    const byFar = new Map(
      [...rows!].map(([address, row]) => [
        addressOf(resource.valuesAt(link.far).map(({ name }) => row[name])),
        address,
      ]),
    );
    keys.forEach((key, index) => {
      const row = rows!.get(addressOf(key));
      const parent = row && byFar.get(addressOf(values.map(({ name }) => row[name])));
      if (parent) dependents.set(parent, [...(dependents.get(parent) ?? []), index]);
    });
  }
  const seen = new Set<string>();
  const ordered: [number, Id][] = [];
  const visit = (index: number): void => {
    const address = addressOf(keys[index]);
    if (seen.has(address)) return;
    seen.add(address);
    dependents.get(address)?.forEach(visit);
    ordered.push([index, ids[index]]);
  };
  ids.forEach((_, index) => visit(index));
  return ordered;
}
