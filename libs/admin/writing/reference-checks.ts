import { Errors, ValidationException } from '../../mediator/index.js';
import type { Column } from '../../typeorm/index.js';
import type { Access } from '../access/access.js';
import { addressOf, type Key } from '../model/address.js';
import { among } from '../model/criteria.js';
import type { Resource } from '../model/resource.js';

/** The field that an error is shown at. */
interface Place {
  readonly path: string;
  readonly label: string;
}

/** The rows that a command newly points at. One outside the row filter does not exist. */
export class ReferenceChecks {
  private readonly errors = new Errors();
  private readonly wanted = new Map<
    readonly Column[],
    { target: Resource; keys: [Key, Place][] }
  >();

  constructor(private readonly access: Access) {}

  add(target: Resource, columns: readonly Column[], key: Key, place: Place): void {
    if (!this.wanted.has(columns)) this.wanted.set(columns, { target, keys: [] });
    this.wanted.get(columns)!.keys.push([key, place]);
  }

  refuse({ path, label }: Place): void {
    this.errors.add(path, this.access.catalog.store.messages.text('missingReference', label));
  }

  /** One statement for each relation, unless that refers to hidden columns. */
  async verify(): Promise<void> {
    for (const [columns, { target, keys }] of this.wanted) {
      const rows = await this.access.rows(target);
      if (!target.valuesAt(columns).every(Boolean)) {
        for (const [key, place] of keys) {
          if ((await rows.count(among(target.table, columns, [key]))) === 0) this.refuse(place);
        }
        continue;
      }
      const found = await rows.holding(
        keys.map(([key]) => key),
        columns,
      );
      for (const [key, place] of keys) if (!found.has(addressOf(key))) this.refuse(place);
    }
    if (!this.errors.isEmpty) throw new ValidationException(this.errors.toJSON());
  }
}
