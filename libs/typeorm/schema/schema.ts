import type { DataSource } from 'typeorm';
import { describeClass, isClass, lineageOf, SetupError } from '../../common/index.js';
import type { Dialect } from '../dialects/dialect.js';
import { Link } from './link.js';
import { Table } from './table.js';

/** The tables of one data source. */
export class Schema {
  readonly tables: readonly Table[];
  private readonly byTarget = new Map<unknown, Table>();

  constructor({ entityMetadatas, driver }: DataSource, dialect: Dialect) {
    this.tables = entityMetadatas
      .filter(({ isJunction, isClosureJunction }) => !isJunction && !isClosureJunction)
      .map((metadata, id) => new Table(metadata, id, driver, dialect));
    for (const table of this.tables) this.byTarget.set(table.metadata.target, table);
    for (const table of this.tables) {
      for (const relation of table.metadata.relations) {
        const target = this.byTarget.get(relation.inverseEntityMetadata.target)!;
        const link = new Link(relation, table, target);
        table.links.push(link);
      }
      for (const { target } of table.metadata.childEntityMetadatas) {
        table.subtypes.push(this.byTarget.get(target)!);
      }
    }
  }

  find(type: unknown): Table | undefined {
    const own = this.byTarget.get(type);
    if (own || !isClass(type)) return own;
    return this.byTarget.get(lineageOf(type).find((base) => this.byTarget.has(base)));
  }

  tableOf(type: unknown): Table {
    const table = this.find(type);
    if (table) return table;
    throw new SetupError(
      `${isClass(type) ? describeClass(type) : String(type)} is not an entity of this data source. ` +
        'Use an instance of a class that is among the "entities" of TypeOrmModule.forRoot().',
    );
  }

  tableNamed(tableName: string | undefined): Table | undefined {
    const wanted = tableName?.toLowerCase();
    return this.tables.find(({ metadata }) => metadata.tableName.toLowerCase() === wanted);
  }
}
