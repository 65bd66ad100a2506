import { Command, Query } from '@nestjs/cqrs';
import { type Class, didYouMean, SetupError } from '../common/index.js';
import type { Page } from '../typeorm/index.js';
import type { Errand } from './access/errand.js';
import type { AdminRequest } from './options.js';

// Each generic handler serves one of these. An entity's messages extend them, and get their
// fields once its columns are known, so none is declared as a real class field.

/** A row's key, or for a composite one, its parts joined by `~`. */
export type Id = string | number | bigint;

export type Values = Record<string, unknown>;

export class AdminQuery<Result = unknown> extends Query<Result> {
  declare $context: Errand;
}

export class AdminCommand<Result = void> extends Command<Result> {
  declare $context: Errand;
}

export class ListRows extends AdminQuery<Page<Values>> {
  declare search?: string;
  declare sort?: string;
  declare page?: number;
  declare pageSize?: number;
}

export class ListChildren extends ListRows {
  declare id: Id;
}

class RowQuery<Result = Values> extends AdminQuery<Result> {
  declare id: Id;
}

export class RowCommand extends AdminCommand {
  declare id: Id;
}

export class ShowChild extends RowQuery {
  declare childId: Id;
}

class SelectionQuery<Result> extends AdminQuery<Result> {
  declare ids: string;
}

class BulkCommand<Row, Result = void> extends AdminCommand<Result> {
  declare rows: Row[];
}

export class FindChoices extends AdminQuery {
  declare search?: string;
  declare chosen?: Id[];
}

export class TriggerAction extends RowCommand {
  declare action: string;
}

export class ShowRow extends RowQuery {}
export class ShowGraph extends RowQuery {}
export class EditRow extends RowQuery {}
export class PreviewDelete extends RowQuery<object> {}
export class NewRow extends AdminQuery<Values> {}
export class NewChild extends AdminQuery<Values> {}
export class DescribeEntity extends AdminQuery {}
export class ExportRows extends AdminQuery {}
export class EditRows extends SelectionQuery<Values[]> {}
export class PreviewDeletes extends SelectionQuery<object> {}
export class CreateRow extends AdminCommand<{ id: Id }> {}
export class UpdateRow extends RowCommand {}
export class DeleteRow extends RowCommand {}
export class CreateRows extends BulkCommand<CreateRow, { id: Id }[]> {}
export class UpdateRows extends BulkCommand<UpdateRow> {}
export class PatchRows extends BulkCommand<{ id: Id }> {}
export class DeleteRows extends BulkCommand<Id> {}
export class TriggerActions extends BulkCommand<TriggerAction> {}

interface Sent {
  readonly $context: { readonly request: AdminRequest };
}

/** The messages whose handlers an app can replace, or add a validator or a behaviour to. */
export interface AdminMessages<Entity> {
  /** One page of rows. Its filters are fields too, and `rows` does not hold for your handler. */
  list: Query<Page<Partial<Entity>>> &
    Sent & { search?: string; sort?: string; page: number; pageSize: number };
  /** One row. Null is a 404. */
  details: Query<Partial<Entity> | null> & Sent & { id: Id };
  /** Adds a row, and answers its id. */
  create: Command<{ id: Id }> & Sent & Partial<Entity>;
  /** Changes a row. A field that is undefined was left out. */
  update: Command<void> & Sent & Partial<Entity> & { id: Id };
  /** Deletes a row. */
  delete: Command<void> & Sent & { id: Id };
}

const BASES: Record<keyof AdminMessages<object>, Class> = {
  list: ListRows,
  details: ShowRow,
  create: CreateRow,
  update: UpdateRow,
  delete: DeleteRow,
};

const known = new WeakMap<Class, Map<string, Class>>();

/**
 * The class of one of the admin's messages for one entity.
 * @example
 * \@CommandHandler(adminMessage(User, 'delete'))
 * export class RetireUser {
 *   async execute({ id }: AdminMessages<User>['delete']) {}
 * }
 */
export function adminMessage<Entity extends object, Kind extends keyof AdminMessages<Entity>>(
  entity: Class<Entity>,
  kind: Kind,
): new () => AdminMessages<Entity>[Kind] {
  if (!Object.hasOwn(BASES, kind)) {
    const advice = didYouMean(kind, Object.keys(BASES));
    throw new SetupError(`The admin has no message "${kind}".${advice}`);
  }
  const byKind = known.get(entity) ?? new Map<string, Class>();
  if (!byKind.has(kind)) {
    const name = `adminMessage(${entity.name}, '${kind}')`;
    known.set(entity, byKind.set(kind, subclass(BASES[kind], name)));
  }
  return byKind.get(kind) as never;
}

export function subclass<T extends object>(base: Class<T>, name: string): new () => T {
  const type = class extends (base as Class) {};
  return Object.defineProperty(type, 'name', { value: name }) as never;
}
