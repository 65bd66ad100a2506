import type { CanActivate, ModuleMetadata } from '@nestjs/common';
import type { IncomingHttpHeaders } from 'node:http';
import type { Class, MemberName, PlainValue } from '../common/index.js';
import type { KeyAlias } from '../mapping/index.js';
import type { Where } from '../typeorm/index.js';

/** What a request asks to do. `outbox` is for the dead letters. */
export type AdminScope = 'read' | 'create' | 'update' | 'delete' | 'notifications' | 'outbox';

/** The adapter's request, as the app's middleware and guards have left it. */
export interface AdminRequest {
  /** Such as `GET`. */
  readonly method: string;
  /** The path, with its query string. */
  readonly url: string;
  /** By their names in lower case. */
  readonly headers: IncomingHttpHeaders;
  /** Whatever the app's sign-in put there. Extend this interface to give it a type. */
  readonly user?: unknown;
}

/** Decides on each scope that a request needs. */
export interface Authorizer {
  /** `entity` is absent for the scope `outbox`. */
  authorize(request: AdminRequest, scope: AdminScope, entity?: Class): boolean | Promise<boolean>;
}

/** A column or a relation, the key of a relation, or a column of an embedded object. */
type MemberOf<Entity> =
  | KeyAlias<Entity>
  | {
      [Name in MemberName<Entity>]:
        | Name
        | (NonNullable<Entity[Name]> extends PlainValue | readonly unknown[]
            ? never
            : `${Name}.${MemberName<NonNullable<Entity[Name]>>}`);
    }[MemberName<Entity>];

/** A button on a row and on a selection, which sends one of the app's commands. */
export interface AdminAction {
  /** The button's text. By default it comes from the action's name. */
  label?: string;
  /** It gets the row's key, in `id` or in fields that are named as the key's columns are. */
  command: Class;
  /** More fields for the command, such as the user who asks. */
  with?(request: AdminRequest): object | Promise<object>;
}

/** How the admin shows and guards one entity. `adminEntity` takes it. */
export interface AdminEntityOptions<Entity> {
  /** Its name in addresses. By default, `InvoiceLine` gives `invoice-lines`. */
  path?: string;
  /** Its name in the menu. By default, `InvoiceLine` gives "Invoice lines". */
  label?: string;
  /** The columns that name a row in selects and links. By default `name`, `title` or the like. */
  title?: readonly MemberOf<Entity>[];
  /** What a list shows. By default seven, starting with the key, the title and the references. */
  columns?: readonly MemberOf<Entity>[];
  /** Never read or written, whatever the way in. */
  hidden?: readonly MemberOf<Entity>[];
  /** Shown, but never written. */
  readOnly?: readonly MemberOf<Entity>[];
  /** The collections that its form edits, and that go when it is deleted. */
  inline?: readonly MemberName<Entity>[];
  /** The app's commands that can be sent for a row, by name. */
  actions?: Readonly<Record<string, Class | AdminAction>>;
  /** The only rows that exist for a request. `{}` is all of them. */
  rows?(request: AdminRequest): Where<Entity> | Promise<Where<Entity>>;
}

/** An entity with its options, as `adminEntity` gives it. */
export interface AdminEntity {
  /** The entity's class. */
  readonly entity: Class;
  /** @internal */
  readonly options: AdminEntityOptions<Record<string, string>>;
}

/** How much one request may read or write. */
export interface AdminLimits {
  /**
   * Rows in one bulk request, and children in one form.
   * @default 500
   */
  bulkSize: number;
  /**
   * Rows on one page.
   * @default 500
   */
  pageSize: number;
  /**
   * Levels of collections in a full graph.
   * @default 3
   */
  graphDepth: number;
  /**
   * Rows in a full graph, links in a form, and rows of one relation that go with a deleted row.
   * @default 10_000
   */
  relatedRows: number;
}

/** What `AdminModule.forRoot` takes. */
export interface AdminOptions {
  /** The admin shows these, and knows of no other. */
  entities: readonly (Class | AdminEntity)[];
  /** Asked for each scope that a request needs. A class is made as a provider. */
  authorize: Authorizer['authorize'] | Class<Authorizer>;
  /** They run before `authorize`. */
  guards?: readonly (CanActivate | Class<CanActivate>)[];
  /** Modules that export what `authorize` and the guards inject. */
  imports?: ModuleMetadata['imports'];
  /**
   * The path of the pages.
   * @default 'admin'
   */
  prefix?: string;
  /** The path of the REST API. By default, `api` below `prefix`. */
  apiPrefix?: string;
  /**
   * The name above the menu.
   * @default 'Admin'
   */
  title?: string;
  /** Bounds on bulk requests, pages, forms and full graphs. */
  limits?: Partial<AdminLimits>;
  /** Carries notifications between instances. By default, the `redis` of `EventsModule`. */
  redis?: string;
  /** The name of the data source that has the entities. */
  dataSource?: string;
}

/**
 * Gives an entity options, whose names the compiler checks.
 * @example
 * adminEntity(User, { title: ['firstName', 'lastName'], hidden: ['salary'] })
 */
export function adminEntity<Entity extends object>(
  entity: Class<Entity>,
  options: AdminEntityOptions<NoInfer<Entity>>,
): AdminEntity {
  return { entity, options: options as unknown as AdminEntity['options'] };
}
