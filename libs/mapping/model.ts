import { type Class, lineageOf } from '../common/index.js';
import { itemTypeOf, shapeOf, type Shape } from '../fields/index.js';

/** The members of a class that is mapped from, or of an entity that is mapped onto. */
export interface Model {
  readonly type: Class;
  readonly members: ReadonlyMap<string, Member>;
  /** Set by the data layer. */
  readonly entity?: EntityFacts;
}

export interface EntityFacts {
  /** The paths of the values that identify a row, such as `id` or `order.id`. */
  readonly keys: readonly string[];
  /** The whole-number member that orders it in a collection unless a map names another. */
  readonly position?: string;
  /** It has a row already. */
  isStored(entity: object): boolean;
}

export interface Member {
  readonly name: string;
  /**
   * `computed` is a getter or another property with no column; `open` is one whose type nothing
   * tells; `children` belong to their parent, and `links` are shared with others.
   */
  readonly kind: 'value' | 'computed' | 'open' | 'embedded' | 'reference' | 'children' | 'links';
  readonly model?: Model;
  /** The property that holds its value, if reading it by its own name would send a query. */
  readonly slot?: string;
  /** Of a property that only mirrors a relation's key: the path that is stored. */
  readonly mirrors?: string;
  /** Only the data layer writes it: a version or a time stamp. */
  readonly isManaged?: boolean;
  readonly isGenerated?: boolean;
  /** Of text: the most characters that its column holds. */
  readonly maxLength?: number;
  /** A whole number that is neither a key nor a reference. */
  readonly canBePosition?: boolean;
  /** Of a reference or of links: the member of the other side that is stored to point at it. */
  readonly referenced?: string;
  /** Of children: their members that point at the parent. */
  readonly backReferences?: readonly string[];
}

export function isCollection({ kind }: Member): boolean {
  return kind === 'children' || kind === 'links';
}

/** What a class has besides what `members` lists: getters, and fields of a new instance. */
export function computedMembersOf(type: Class, members: ReadonlyMap<string, Member>): string[] {
  const getters = lineageOf(type).flatMap((owner) =>
    Object.entries(Object.getOwnPropertyDescriptors(owner.prototype))
      .filter(([, descriptor]) => descriptor.get)
      .map(([name]) => name),
  );
  return [...shapeOf(type).fields.keys(), ...getters].filter((name) => !members.has(name));
}

/** The model of a class that is no entity. */
export function plainModel(type: Class, modelOf: (type: Class) => Model): Model {
  let members: Map<string, Member> | undefined;
  return {
    type,
    // Read on first use, as a class may hold itself.
    get members() {
      return (members ??= plainMembers(type, shapeOf(type), modelOf));
    },
  };
}

function plainMembers(
  owner: Class,
  shape: Shape,
  modelOf: (type: Class) => Model,
): Map<string, Member> {
  const members = new Map<string, Member>();
  for (const { name, type } of shape.fields.values()) {
    const item = itemTypeOf(type);
    if (item.kind === 'object' && item.shape.type && type.kind !== 'dictionary') {
      const kind = type.kind === 'list' ? 'children' : 'reference';
      members.set(name, { name, kind, model: modelOf(item.shape.type) });
    } else {
      const isOpen =
        type.kind === 'dictionary' || ['unknown', 'json', 'object'].includes(item.kind);
      members.set(name, { name, kind: isOpen ? 'open' : 'value' });
    }
  }
  for (const name of computedMembersOf(owner, members)) members.set(name, { name, kind: 'open' });
  return members;
}
