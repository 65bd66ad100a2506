import { SetupError } from '../../common/index.js';
import type { ColumnMetadata, RelationMetadata } from './value-kind.js';

type Bag = Record<string, unknown>;

/** A property of an entity, which may lie inside embedded objects. */
export class Property {
  /** Such as `address.city`. */
  readonly path: string;
  private readonly holders: NonNullable<ColumnMetadata['embeddedMetadata']>[];
  /** Where the value lies in its owner. */
  readonly slot: string;
  private readonly lazyName?: string;

  constructor(metadata: ColumnMetadata | RelationMetadata) {
    const { propertyName, embeddedMetadata } = metadata;
    this.holders = embeddedMetadata?.embeddedMetadataTree ?? [];
    this.path = [...this.holders.map((holder) => holder.propertyName), propertyName].join('.');
    // Reading a lazy relation by its own name would send a query.
    this.lazyName = 'isLazy' in metadata && metadata.isLazy ? propertyName : undefined;
    this.slot = this.lazyName ? `__${propertyName}__` : propertyName;
  }

  get(entity: object): unknown {
    let owner = entity as Bag;
    for (const { propertyName } of this.holders) {
      owner = owner[propertyName] as Bag;
      if (owner == null) return owner;
    }
    const { lazyName } = this;
    if (lazyName && Object.getOwnPropertyDescriptor(owner, lazyName)?.value !== undefined) {
      throw new SetupError(
        `${owner.constructor.name}.${lazyName} is a lazy relation, but a class field hides it, so what was assigned cannot be saved. Write "declare ${lazyName}" in the entity.`,
      );
    }
    return owner[this.slot];
  }

  set(entity: object, value: unknown): void {
    let owner = entity as Bag;
    for (const holder of this.holders) {
      owner = (owner[holder.propertyName] ??= holder.create()) as Bag;
    }
    owner[this.slot] = value;
  }
}
