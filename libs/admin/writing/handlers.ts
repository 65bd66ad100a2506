import { ForbiddenException } from '@nestjs/common';
import { CommandHandler, QueryHandler } from '@nestjs/cqrs';
import { isDeepStrictEqual } from 'node:util';
import { shapeOf } from '../../fields/index.js';
import { conflict, ValidationException } from '../../mediator/index.js';
import type { Errand } from '../access/errand.js';
import { OUT_OF_SIGHT } from '../access/row-filter.behavior.js';
import {
  CreateRow,
  DeleteRow,
  type Id,
  PreviewDelete,
  PreviewDeletes,
  TriggerAction,
  UpdateRow,
  type Values,
} from '../messages.js';
import { actionsOf } from '../model/actions.js';
import type { Key } from '../model/address.js';
import type { Resource } from '../model/resource.js';
import { SEEN } from '../model/shapes.js';
import { formsOf } from '../reading/form-values.js';
import { selectedRows } from '../reading/selected.js';
import { loadKeyOf } from './assign.js';
import { deleteRows, previewOf } from './delete-preview.js';
import { changedCollections, type Target, Writer } from './writer.js';

@CommandHandler(CreateRow)
export class CreateRowHandler {
  async execute(command: CreateRow): Promise<{ id: Id }> {
    const { resource } = command.$context;
    const entity = resource.table.metadata.create() as object;
    await save(command.$context, { resource, entity, given: valuesIn(command), path: '' });
    return { id: resource.idOf(resource.keyOfEntity(entity)) };
  }
}

@CommandHandler(UpdateRow)
export class UpdateRowHandler {
  async execute(command: UpdateRow): Promise<void> {
    const { resource, access } = command.$context;
    const given = valuesIn(command);
    // Locked first, so that what is compared stays as it is read.
    const entity = await load(command, { lock: true });
    const row = await (await command.$context.rows()).one(command.id);
    const [before] = await formsOf(access, resource, [row]);
    if (given[SEEN] !== undefined && !isDeepStrictEqual(given[SEEN], before[SEEN])) {
      const noun = resource.listing.noun.toLowerCase();
      throw conflict({ '': [resource.store.messages.text('stale', noun)] });
    }
    const relations = changedCollections(resource, given, before).flatMap(
      ({ name, isInline, target }) => [
        name,
        ...target.collections.flatMap((inner) =>
          isInline && inner.field && !inner.isInline ? `${name}.${inner.name}` : [],
        ),
      ],
    );
    if (relations.length > 0) await load(command, { relations });
    await save(command.$context, { resource, entity, given, before, path: '' });
  }
}

@CommandHandler(DeleteRow)
export class DeleteRowHandler {
  async execute(command: DeleteRow): Promise<void> {
    const { resource, access } = command.$context;
    const entity = await load(command, { lock: true });
    await deleteRows(access, resource, [resource.keyOfEntity(entity)]);
  }
}

@QueryHandler(PreviewDelete)
export class PreviewDeleteHandler {
  async execute({ $context, id }: PreviewDelete): Promise<object> {
    return previewOf($context.access, $context.resource, [await (await $context.rows()).one(id)]);
  }
}

@QueryHandler(PreviewDeletes)
export class PreviewDeletesHandler {
  async execute({ $context, ids }: PreviewDeletes): Promise<object> {
    return previewOf($context.access, $context.resource, await selectedRows($context, ids));
  }
}

@CommandHandler(TriggerAction)
export class TriggerActionHandler {
  async execute({ $context, id, action: name }: TriggerAction): Promise<void> {
    const { resource, request, mediator } = $context;
    const action = actionsOf(resource).get(name);
    if (!action) {
      const text = resource.store.messages.text('invalid', 'Action');
      throw new ValidationException({ action: [text] });
    }
    const row = await (await $context.rows()).one(id);
    const known = [
      ['id', resource.idOf(resource.keyIn(row))],
      ...resource.keys.map(({ name }) => [name, row[name]]),
    ];
    const { fields } = shapeOf(action.command);
    const key = Object.fromEntries(
      known.filter(([field]) => fields.has(field as string)),
    ) as object;
    await mediator.send(action.command as new () => object, {
      ...(await action.with?.(request)),
      ...key,
    });
  }
}

function valuesIn(command: object): Values {
  return command as Values;
}

async function load(
  command: UpdateRow | DeleteRow,
  options: { lock?: boolean; relations?: string[] },
): Promise<object> {
  const { resource, access } = command.$context;
  const key = resource.keyOf(command.id);
  if (!key) throw (await command.$context.rows()).notFound();
  const version = resource.version && valuesIn(command)[resource.version.name];
  const all = version == null ? options : { ...options, version };
  return access.catalog.db.load(resource.entity, loadKeyOf(resource.table, key), all as object);
}

async function save({ access }: Errand, target: Target): Promise<void> {
  const writer = new Writer(access);
  await writer.write(target);
  await writer.checks.verify();
  if (!target.before) access.catalog.db.add(target.entity);
  for (const [resource, keys] of byResource(writer.removed)) {
    await deleteRows(access, resource, keys);
  }
  await access.catalog.db.flush();
  const saved = writer.children.map(
    ([resource, child]) => [resource, resource.keyOfEntity(child)] as const,
  );
  for (const [resource, keys] of byResource(saved)) {
    const rows = await access.rows(resource);
    if (rows.isFiltered && (await rows.holding(keys)).size < keys.length) {
      throw new ForbiddenException(OUT_OF_SIGHT);
    }
  }
}

function byResource(rows: readonly (readonly [Resource, Key])[]): Map<Resource, Key[]> {
  const groups = new Map<Resource, Key[]>(rows.map(([resource]) => [resource, []]));
  for (const [resource, key] of rows) groups.get(resource)!.push(key);
  return groups;
}
