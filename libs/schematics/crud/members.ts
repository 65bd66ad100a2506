import { pascal } from '../output/code.js';
import { type Entities, plain } from './entities/entities.js';
import type { Column, Entity, Relation } from './entities/entity.js';

const SECRET = /pass(word|phrase)|secret|token$|api_?key$|hash$|salt$/i;

/** The row that a foreign key points at. */
export interface Reference {
  /** The entity's property for it. */
  readonly relation: string;
  readonly target: Entity;
  /** The target's column that the foreign key holds. */
  readonly referenced: Column;
  /** The results' field for the target's label, such as `albumTitle`. */
  readonly labelField: string;
}

/** A column, or a foreign key that has no property, under the name that messages give it. */
export interface Member extends Column {
  readonly reference?: Reference;
  /** No property of the entity holds it. */
  readonly isBare?: boolean;
  /** Where it is mapped from, if its name would find another property, such as a `@RelationId`. */
  readonly path?: string;
}

/** Every column of the entity's table that can be told, in the order of its declaration. */
export function membersOf(entity: Entity, entities: Entities): Member[] {
  const members = new Map<string, Member>(entity.columns.map((each) => [each.property, each]));
  const positions = new Map(entity.order.map((property, index) => [property, index]));
  for (const relation of entity.relations) {
    const member = foreignKeyOf(relation, entity, entities);
    if (!member) continue;
    members.delete(relation.property);
    members.set(member.property, member);
    if (member.isBare) positions.set(member.property, positions.get(relation.property)!);
  }
  return [...members.values()].sort(
    (a, b) => positions.get(a.property)! - positions.get(b.property)!,
  );
}

function foreignKeyOf(relation: Relation, owner: Entity, entities: Entities): Member | undefined {
  const target = entities.of(relation.target);
  const [referenced, another] = (target?.columns ?? []).filter(({ property, isKey }) =>
    relation.referenced ? property === relation.referenced : isKey,
  );
  if (relation.kind !== 'parent' || !target || !referenced || another) return undefined;

  const { property } = relation;
  const [label, more] = labelColumnsOf(target);
  const wanted = property + (label && !more ? pascal(label.property) : 'Name');
  const labelField = owner.order.includes(wanted) ? `${property}Label` : wanted;
  const reference = { relation: property, target, referenced, labelField };
  // Ignoring case and underscores covers the usual naming strategies.
  const joinName = relation.joinName ?? property + pascal(referenced.property);
  const own = owner.columns.find(({ name }) => plain(name) === plain(joinName));
  if (own && own.property !== property) return { ...own, reference };
  if (owner.columns.some((column) => column.property === `${property}Id`)) return undefined;
  const isShadowed = owner.order.includes(`${property}Id`);
  return {
    ...referenced,
    path: isShadowed ? `${property}.${referenced.property}` : undefined,
    ...{ property: `${property}Id`, name: joinName, reference, isBare: true },
    ...{ isKey: false, isNullable: own?.isNullable ?? relation.isNullable },
    ...{ isInserted: true, isUpdated: true, hasDefault: false, default: undefined },
  };
}

export function isSecret({ kind, property }: Column): boolean {
  return kind === 'text' && SECRET.test(property);
}

/** The columns by which people know a row. With none, its key has to do. */
export function labelColumnsOf({ name, columns }: Entity): Column[] {
  const texts = columns.filter(
    (column) => column.kind === 'text' && !column.isHidden && !isSecret(column),
  );
  const candidates = [
    ['name'],
    ['displayName'],
    ['fullName'],
    ['firstName', 'lastName'],
    ...[`${name}Name`, 'title', 'label', 'subject', 'username', 'email', 'number', 'code'].map(
      (one) => [one],
    ),
  ];
  for (const names of candidates) {
    const found = names.flatMap((each) =>
      texts.filter(({ property }) => plain(property) === plain(each)),
    );
    if (found.length === names.length) return found;
  }
  return texts
    .filter(({ isNullable, property }) => !isNullable && !/id$/i.test(property))
    .slice(0, 1);
}

/** The paths that a row's label is made of, and the rule of a map that reads it. */
export function labelOf(entity: Entity, through?: Reference): { paths: string[]; rule: string } {
  const columns = labelColumnsOf(entity);
  const key = through?.referenced ?? entity.columns.find(({ isKey }) => isKey) ?? entity.columns[0];
  const paths = (columns.length > 0 ? columns : [key]).map(({ property }) =>
    through ? `${through.relation}.${property}` : property,
  );
  const template = (columns.length > 0 ? '' : '#') + paths.map((path) => `{${path}}`).join(' ');
  return { paths, rule: columns.length === 1 ? `from('${paths[0]}')` : `format('${template}')` };
}
