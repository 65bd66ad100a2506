import type { ColumnMetadata, RelationMetadata } from './value-kind.js';

type Bag = Record<string, unknown>;

/** A property of an entity, which may lie inside embedded objects. */
export class Property {
  /** Such as `address.city`. */
  readonly path: string;
  private readonly holders: NonNullable<ColumnMetadata['embeddedMetadata']>[];
  private readonly name: string;

  constructor(metadata: ColumnMetadata | RelationMetadata) {
    const { propertyName, embeddedMetadata } = metadata;
    this.holders = embeddedMetadata?.embeddedMetadataTree ?? [];
    this.path = [...this.holders.map((holder) => holder.propertyName), propertyName].join('.');
    // Reading a lazy relation by its own name would send a query.
    this.name = 'isLazy' in metadata && metadata.isLazy ? `__${propertyName}__` : propertyName;
  }

  get(entity: object): unknown {
    let owner = entity as Bag;
    for (const { propertyName } of this.holders) {
      owner = owner[propertyName] as Bag;
      if (owner == null) return owner;
    }
    return owner[this.name];
  }

  set(entity: object, value: unknown): void {
    let owner = entity as Bag;
    for (const holder of this.holders) {
      owner = (owner[holder.propertyName] ??= holder.create()) as Bag;
    }
    owner[this.name] = value;
  }
}
