import type { Dialect } from '../dialects/dialect.js';
import type { Column } from '../schema/column.js';
import type { Link } from '../schema/link.js';
import type { Table } from '../schema/table.js';

/** Hands out the aliases and placeholders of one statement. */
export class Statement {
  private aliases = 0;

  /** `parameters` counts the placeholders that come before the first one handed out. */
  constructor(
    readonly dialect: Dialect,
    private parameters = 0,
  ) {}

  // Short and numbered, as PostgreSQL cuts names off at 63 bytes.
  alias(): string {
    return `t${this.aliases++}`;
  }

  placeholder(): string {
    return this.dialect.placeholder(this.parameters++);
  }
}

/** One use of a table in a statement. */
export class Node {
  readonly alias: string;
  private readonly joined = new Map<Link, Node>();

  constructor(
    readonly table: Table,
    readonly select: Select,
  ) {
    this.alias = select.statement.alias();
  }

  get dialect(): Dialect {
    return this.select.statement.dialect;
  }

  column({ sql, metadata }: Column): string {
    return metadata.query ? `(${metadata.query(this.alias)})` : `${this.alias}.${sql}`;
  }

  /** Joins along the links. A to-one link keeps rows that have nothing there, unless `inner`. */
  follow(links: readonly Link[], inner = false): Node {
    return links.reduce<Node>((node, link) => node.join(link, inner || link.isMany), this);
  }

  /** The rows that `link` leads to from this one, as a correlated subquery. */
  subquery(link: Link): Select {
    const { select, owner } = Select.across(link, this.select.statement);
    select.conditions.push(...owner.map((sql, i) => `${sql} = ${this.column(link.own[i])}`));
    return select;
  }

  /** Leaves out soft-deleted rows, and those of other entities in the same table. */
  visibility(withDeleted = false): string[] {
    const { deleteDate, discriminator, metadata, subtypes } = this.table;
    const conditions = deleteDate && !withDeleted ? [`${this.column(deleteDate)} IS NULL`] : [];
    if (discriminator && metadata.tableType === 'entity-child') {
      const values = [this.table, ...subtypes].map((table) =>
        this.dialect.literal(String(table.metadata.discriminatorValue)),
      );
      conditions.push(`${this.column(discriminator)} IN (${values.join(', ')})`);
    }
    return conditions;
  }

  private join(link: Link, inner: boolean): Node {
    const known = this.joined.get(link);
    if (known) return known;
    const { joins, statement } = this.select;
    const node = new Node(link.target, this.select);
    let near = link.own.map((column) => this.column(column));
    if (link.junction) {
      const alias = statement.alias();
      const on = link.junction.near.map((name, i) => `${alias}.${name} = ${near[i]}`);
      joins.push(` JOIN ${link.junction.sql} ${alias} ON ${on.join(' AND ')}`);
      near = link.junction.far.map((name) => `${alias}.${name}`);
    }
    const on = link.far.map((column, i) => `${node.column(column)} = ${near[i]}`);
    on.push(...node.visibility());
    joins.push(
      `${inner ? '' : ' LEFT'} JOIN ${node.table.sql} ${node.alias} ON ${on.join(' AND ')}`,
    );
    this.joined.set(link, node);
    return node;
  }
}

/** The FROM and WHERE of a statement or a subquery. */
export class Select {
  readonly root: Node;
  readonly joins: string[] = [];
  readonly conditions: string[];

  constructor(
    table: Table,
    readonly statement: Statement,
    withDeleted = false,
  ) {
    this.root = new Node(table, this);
    this.conditions = this.root.visibility(withDeleted);
  }

  /** Selects from a link's target. `owner` is what equals the link's own columns there. */
  static across(link: Link, statement: Statement): { select: Select; owner: string[] } {
    const select = new Select(link.target, statement);
    const far = link.far.map((column) => select.root.column(column));
    if (!link.junction) return { select, owner: far };
    const alias = statement.alias();
    const on = link.junction.far.map((name, i) => `${alias}.${name} = ${far[i]}`);
    select.joins.push(` JOIN ${link.junction.sql} ${alias} ON ${on.join(' AND ')}`);
    return { select, owner: link.junction.near.map((name) => `${alias}.${name}`) };
  }

  /** Call it last, as rendering anything else may add a join. */
  toSql(selected: string, order: readonly string[] = []): string {
    const { table, alias } = this.root;
    const where = this.conditions.length > 0 ? ` WHERE ${this.conditions.join(' AND ')}` : '';
    const orderBy = order.length > 0 ? ` ORDER BY ${order.join(', ')}` : '';
    return `SELECT ${selected} FROM ${table.sql} ${alias}${this.joins.join('')}${where}${orderBy}`;
  }
}

/** A select list whose values come back as `c0`, `c1` and so on. */
export function selectList(expressions: readonly string[]): string {
  return expressions.map((sql, index) => `${sql} AS c${index}`).join(', ') || '1';
}
