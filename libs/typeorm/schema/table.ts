import type { Driver, EntityMetadata } from 'typeorm';
import { didYouMean, SetupError } from '../../common/index.js';
import type { Dialect } from '../dialects/dialect.js';
import { Column } from './column.js';
import type { Link } from './link.js';

/** Where a dotted path leads: through `links`, to a column or else to an object. */
export interface Route {
  readonly links: readonly Link[];
  readonly column?: Column;
  /** The embedded object that the path ends in, such as `address.`; otherwise empty. */
  readonly prefix: string;
}

const MAX_ROUTES = 500;

/** An entity's table. */
export class Table {
  readonly name: string;
  readonly sql: string;
  readonly columns: readonly Column[];
  readonly keys: readonly Column[];
  readonly version?: Column;
  readonly deleteDate?: Column;
  readonly discriminator?: Column;
  /** Orders the rows of a collection unless a map names another column. */
  readonly position?: Column;
  /** Filled once all tables exist. */
  readonly links: Link[] = [];
  /** The entities that share the table by inheriting from this one. */
  readonly subtypes: Table[] = [];
  private readonly routes = new Map<string, Route>();

  constructor(
    readonly metadata: EntityMetadata,
    readonly id: number,
    readonly driver: Driver,
    dialect: Dialect,
  ) {
    this.name = metadata.name;
    this.sql = this.quote(metadata.tablePath);
    this.columns = metadata.columns.map((column, i) => new Column(column, i, driver, dialect));
    this.keys = this.columns.filter((column) => column.metadata.isPrimary);
    this.version = this.columns.find((column) => column.metadata.isVersion);
    this.deleteDate = this.columns.find((column) => column.metadata.isDeleteDate);
    this.discriminator = this.columnNamed(metadata.discriminatorColumn?.databaseName);
    this.position = this.columns.find(
      (column) => column.property?.path === 'position' && canBePosition(column),
    );
  }

  quote(path: string): string {
    return path.replace(/[^.]+/g, (part) => this.driver.escape(part));
  }

  columnNamed(databaseName: string | undefined): Column | undefined {
    return this.columns.find(({ name }) => name === databaseName);
  }

  route(path: string): Route {
    let route = this.routes.get(path);
    if (route) return route;
    route = findRoute(this, path);
    if (this.routes.size < MAX_ROUTES) this.routes.set(path, route);
    return route;
  }
}

export function canBePosition({ kind, metadata }: Column): boolean {
  const { isPrimary, isVersion, isGenerated, referencedColumn } = metadata;
  return kind === 'integer' && !isPrimary && !isVersion && !isGenerated && !referencedColumn;
}

function findRoute(root: Table, path: string): Route {
  const links: Link[] = [];
  let table = root;
  let prefix = '';
  let column: Column | undefined;
  for (const name of path.split('.')) {
    if (column) throw new SetupError(`"${path}" of ${root.name} goes on past a column.`);
    const wanted = prefix + name;
    const link = table.links.find(({ property }) => property.path === wanted);
    column = table.columns.find(({ property }) => property?.path === wanted);
    if (link) {
      links.push(link);
      [table, prefix] = [link.target, ''];
    } else if (table.metadata.findEmbeddedWithPropertyPath(wanted)) {
      prefix = `${wanted}.`;
    } else {
      column ??= foreignKeyOf(table, wanted);
      if (!column) throw unknownName(table, wanted);
    }
  }
  // `album.id` is in the row itself, so it needs no join.
  const last = links.at(-1);
  const pair = column && last?.kind === 'parent' ? last.far.indexOf(column) : -1;
  if (pair >= 0) column = links.pop()!.own[pair];
  return { links, column, prefix: column ? '' : prefix };
}

function foreignKeyOf(table: Table, name: string): Column | undefined {
  return table.links.find(
    ({ kind, own, property }) =>
      kind === 'parent' && own.length === 1 && `${property.path}Id` === name,
  )?.own[0];
}

function unknownName(table: Table, name: string): SetupError {
  const known = [...table.columns, ...table.links].flatMap(({ property }) => property?.path ?? []);
  return new SetupError(
    `${table.name} has no column or relation "${name}".${didYouMean(name, known)}`,
  );
}
