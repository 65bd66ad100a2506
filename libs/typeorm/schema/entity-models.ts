import { type Class, isClass } from '../../common/index.js';
import { computedMembersOf, type Member, type Model } from '../../mapping/index.js';
import type { Column } from './column.js';
import type { Link } from './link.js';
import type { Schema } from './schema.js';
import { canBePosition, type Table } from './table.js';

/** The entities that were loaded or saved through `Db`. */
export const storedEntities = new WeakSet<object>();

interface OpenModel extends Model {
  readonly members: Map<string, Member>;
}

/** Describes the entities to the mapper, which knows no ORM. */
export function entityModelsOf(schema: Schema): Model[] {
  const models = new Map<Table, OpenModel>();
  for (const table of schema.tables) {
    const { target } = table.metadata;
    if (!isClass(target)) continue;
    const generated = table.keys.find(({ metadata }) => metadata.isGenerated)?.property;
    const entity = {
      keys: table.keys.map((key) => pathOf(table, key)),
      position: table.position?.property?.path,
      // One that a repository loaded shows by its generated key.
      isStored: (found: object) => storedEntities.has(found) || generated?.get(found) != null,
    };
    models.set(table, { type: target, members: new Map(), entity });
  }
  for (const [table, model] of models) {
    for (const column of table.columns) {
      if (column.property) add(model, table, column.property.path, valueMember(column));
    }
    for (const link of table.links) {
      const target = models.get(link.target);
      if (target) add(model, table, link.property.path, linkMember(link, target));
    }
    for (const { propertyName: name, relation } of table.metadata.relationIds) {
      const key = model.members.get(relation.propertyPath)?.referenced;
      model.members.set(name, {
        name,
        kind: 'computed',
        mirrors: key && `${relation.propertyPath}.${key}`,
      });
    }
    for (const name of computedMembersOf(model.type, model.members)) {
      model.members.set(name, { name, kind: 'computed' });
    }
  }
  return [...models.values()];
}

/** The entity's path for a column: its own property, or the key inside a relation. */
export function pathOf(table: Table, column: Column): string {
  if (column.property) return column.property.path;
  const link = table.links.find(({ kind, own }) => kind === 'parent' && own.includes(column));
  if (!link) return column.name;
  return `${link.property.path}.${pathOf(link.target, link.far[link.own.indexOf(column)])}`;
}

function add(root: OpenModel, table: Table, path: string, member: Omit<Member, 'name'>): void {
  const names = path.split('.');
  let model = root;
  for (const [depth, name] of names.slice(0, -1).entries()) {
    if (!model.members.has(name)) {
      const holder = names.slice(0, depth + 1).join('.');
      const type = table.metadata.findEmbeddedWithPropertyPath(holder)?.type;
      const inner = { type: isClass(type) ? type : (Object as Class), members: new Map() };
      model.members.set(name, { name, kind: 'embedded', model: inner });
    }
    model = model.members.get(name)!.model as OpenModel;
  }
  model.members.set(names.at(-1)!, { ...member, name: names.at(-1)! });
}

function valueMember(column: Column): Omit<Member, 'name'> {
  const { isVersion, isCreateDate, isUpdateDate, isGenerated, length } = column.metadata;
  const isPlainText = column.kind === 'text' && !column.metadata.transformer;
  return {
    kind: 'value',
    isManaged: isVersion || isCreateDate || isUpdateDate,
    isGenerated,
    maxLength: (isPlainText && Number(length)) || undefined,
    canBePosition: canBePosition(column),
  };
}

function linkMember(link: Link, model: Model): Omit<Member, 'name'> {
  const keys = link.kind === 'child' ? link.target.keys : link.far;
  const referenced = keys.length === 1 ? keys[0].property?.path : undefined;
  const kind = !link.isMany ? 'reference' : link.kind === 'child' ? 'children' : 'links';
  const back = link.kind === 'child' ? [link.inverse, ...link.far] : link.relation.isOneToOne && [];
  const backReferences = back ? back.flatMap((side) => side?.property?.path ?? []) : undefined;
  return { kind, model, referenced, backReferences, slot: link.property.slot };
}
