import type { Column } from './column.js';
import { Property } from './property.js';
import type { Table } from './table.js';
import type { ColumnMetadata, RelationMetadata } from './value-kind.js';

/** The table between the two sides of a many-to-many relation. Its names are quoted. */
export interface Junction {
  readonly name: string;
  readonly sql: string;
  /** Hold the values of the link's `own` columns. */
  readonly near: readonly string[];
  /** Hold the values of the link's `far` columns. */
  readonly far: readonly string[];
}

/** One side of a relation. */
export class Link {
  readonly property: Property;
  readonly isMany: boolean;
  /** Which side holds the foreign key: this one (`parent`), the other, or a table between. */
  readonly kind: 'parent' | 'child' | 'junction';
  /** Columns of `table` and of `target` that match in pairs, directly or through the junction. */
  readonly own: readonly Column[];
  readonly far: readonly Column[];
  readonly junction?: Junction;

  constructor(
    readonly relation: RelationMetadata,
    readonly table: Table,
    readonly target: Table,
  ) {
    this.property = new Property(relation);
    this.isMany = relation.isOneToMany || relation.isManyToMany;
    const owning = relation.isOwning ? relation : (relation.inverseRelation ?? relation);
    const referenced = (columns: ColumnMetadata[]): ColumnMetadata[] =>
      columns.map((column) => column.referencedColumn!);
    let sides = [owning.joinColumns, referenced(owning.joinColumns)];
    if (owning.junctionEntityMetadata) {
      const { driver } = table;
      const between = [owning.joinColumns, owning.inverseJoinColumns];
      const names = between.map((side) => side.map((column) => driver.escape(column.databaseName)));
      const [near, far] = relation.isOwning ? names : names.reverse();
      const { tableName, tablePath } = owning.junctionEntityMetadata;
      this.junction = { name: tableName, sql: table.quote(tablePath), near, far };
      sides = between.map(referenced);
    }
    const [own, far] = relation.isOwning ? sides : sides.reverse();
    this.own = own.map(({ databaseName }) => table.columnNamed(databaseName)!);
    this.far = far.map(({ databaseName }) => target.columnNamed(databaseName)!);
    this.kind = this.junction ? 'junction' : relation.isOwning ? 'parent' : 'child';
  }

  get inverse(): Link | undefined {
    const path = this.relation.inverseRelation?.propertyPath;
    return this.target.links.find(({ relation }) => relation.propertyPath === path);
  }

  /** Of a `child` link: the entities say that its rows go when their parent goes. */
  get ownsRows(): boolean {
    const back = this.relation.inverseRelation;
    return (
      this.kind === 'child' &&
      (this.relation.isCascadeRemove ||
        back?.onDelete === 'CASCADE' ||
        /delete/.test(this.orphanAction))
    );
  }

  /** TypeORM reads the option on the child's side; people write it on either. */
  get orphanAction(): string {
    const actions = [this.relation.inverseRelation, this.relation].map(
      (side) => side?.orphanedRowAction,
    );
    return actions.find((action) => action && action !== 'nullify') ?? 'nullify';
  }

  /** The related entities that are in memory; undefined if the relation is not loaded. */
  itemsOf(entity: object): readonly object[] | undefined {
    const value = this.property.get(entity);
    if (value === undefined) return undefined;
    return value === null ? [] : this.isMany ? (value as object[]) : [value];
  }
}
