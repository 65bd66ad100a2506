import type { Values } from '../dialects/dialect.js';
import { textOf } from '../schema/column.js';
import type { Link } from '../schema/link.js';
import type { Store } from '../store.js';
import { type Node, Select, selectList, Statement } from './select.js';

/** Reads what a link leads to, for any number of owners, in one statement. */
export class RelatedRows {
  private readonly sql: string;

  constructor(
    private readonly store: Store,
    private readonly link: Link,
    describe: (root: Node) => { selected: string[]; order: string[] },
  ) {
    const { dialect } = store;
    const statement = new Statement(dialect);
    const { select, owner } = Select.across(link, statement);
    const { selected, order } = describe(select.root);
    const kinds = link.own.map(({ kind }) => kind);
    // For a composite key this may match too much. Grouping drops the rest.
    select.conditions.push(
      ...owner.map((sql, i) => dialect.isIn(sql, statement.placeholder(), kinds[i])),
    );
    const keys = owner.map((sql, i) => dialect.select(sql, kinds[i]));
    this.sql = select.toSql(selectList([...selected, ...keys]), order);
  }

  /** `owners` holds each owner's values of the link's own columns, as the driver gave them. */
  async read(owners: readonly Values[]): Promise<Values[][]> {
    const groups = new Map<string, Values[]>();
    const present = owners.filter((values) => values.every((value) => value != null));
    for (const values of present) groups.set(keyOf(values), []);
    if (present.length > 0) {
      const parameters = this.link.own.map((column, i) =>
        this.store.dialect.list([...new Set(present.map((key) => column.rawToParameter(key[i])))]),
      );
      for (const row of await this.store.read(this.sql, parameters)) {
        groups.get(keyOf(row.slice(-this.link.own.length)))?.push(row);
      }
    }
    return owners.map((values) => (values.includes(null) ? [] : (groups.get(keyOf(values)) ?? [])));
  }
}

export function keyOf(values: readonly unknown[]): string {
  return values.length === 1 ? textOf(values[0]) : JSON.stringify(values.map(textOf));
}
