import { getMetadataArgsStorage } from 'typeorm';
import { type Class, didYouMean, isSubclass, lineageOf, SetupError } from '../../common/index.js';
import type { Column, Link, Table } from '../../typeorm/index.js';
import type { Listing } from '../settings.js';

type Member = Column | Link;

/** Tells which columns and relations the options keep out of the admin, or out of its forms. */
export class Exposure {
  private readonly hidden = new Set<Member>();
  private readonly readOnly = new Set<Member>();

  constructor(listed: ReadonlyMap<Table, Listing>) {
    for (const [table, { entity, options }] of listed) {
      // A class's rows are also those of its base class, if the two share a table.
      const family = [...listed]
        .filter(([other, listing]) => other.sql === table.sql && areRelated(entity, listing.entity))
        .map(([other]) => other);
      const named = (option: 'hidden' | 'readOnly'): Member[] =>
        withColumns(membersOf(table, option, options[option])).flatMap((member) =>
          family.flatMap((other) => sameIn(other, member) ?? []),
        );
      for (const member of named('hidden')) this.hide(member);
      for (const member of named('readOnly')) this.readOnly.add(member);
      for (const column of columnsOfSubtypes(table, entity)) this.readOnly.add(column);
    }
  }

  hides(member: Member): boolean {
    if (this.hidden.has(member)) return true;
    if ('relation' in member) {
      // The other side of a hidden relation would tell the same.
      const { own, far, inverse } = member;
      return [...own, ...far].some((column) => this.hides(column)) || this.hidden.has(inverse!);
    }
    const { metadata, kind, property } = member;
    const isSecret = kind === 'text' && /pass(word|phrase)/i.test(property?.path ?? '');
    return !metadata.isSelect || metadata.isDeleteDate || kind === 'binary' || isSecret;
  }

  locks(member: Member): boolean {
    return this.readOnly.has(member);
  }

  private hide(member: Member): void {
    this.hidden.add(member);
    if (!('relation' in member) || member.kind !== 'child') return;
    // The other side holds the relation, in columns of its own.
    for (const table of [member.target, ...member.target.subtypes]) {
      for (const column of member.far.filter(isBesideKey)) {
        this.hidden.add(sameIn(table, column) ?? column);
      }
    }
  }
}

/** What the names in an option stand for. An embedded object stands for its columns. */
export function membersOf(table: Table, option: string, names: readonly string[] = []): Member[] {
  const all = [...table.links, ...table.columns];
  return names.flatMap((name) => {
    const found = all.filter(({ property }) => `${property?.path}.`.startsWith(`${name}.`));
    const link = table.links.find(
      ({ kind, property }) => kind === 'parent' && `${property.path}Id` === name,
    );
    if (found.length > 0 || link) return found.length > 0 ? found : [link!];
    const known = all.flatMap(({ property }) => property?.path ?? []);
    throw new SetupError(
      `The option ${option} of adminEntity(${table.name}) names "${name}", which is no column or relation of it.${didYouMean(name, known)}`,
    );
  });
}

/** A reference is held in its columns. Those that are in the key are needed all the same. */
function withColumns(members: readonly Member[]): Member[] {
  return members.flatMap((member) =>
    'relation' in member && member.kind === 'parent'
      ? [member, ...member.own.filter(isBesideKey)]
      : [member],
  );
}

function isBesideKey({ metadata }: Column): boolean {
  return !metadata.isPrimary;
}

function areRelated(one: Class, other: Class): boolean {
  return isSubclass(one, other) || isSubclass(other, one);
}

function sameIn({ columns, links }: Table, member: Member): Member | undefined {
  if ('relation' in member) {
    return links.find(({ property }) => property.path === member.property.path);
  }
  return columns.includes(member) ? member : columns.find(({ name }) => name === member.name);
}

/** A base class's table has them too, but only some of its rows could be given a value there. */
function columnsOfSubtypes({ columns, subtypes }: Table, entity: Class): Column[] {
  if (subtypes.length === 0) return [];
  const [storage, lineage] = [getMetadataArgsStorage(), lineageOf(entity)];
  const own = [
    ...storage.filterColumns(lineage),
    ...storage.filterRelations(lineage),
    ...storage.filterEmbeddeds(lineage),
  ].map(({ propertyName }) => propertyName);
  return columns.filter(({ metadata }) => !own.includes(metadata.propertyPath.split('.')[0]));
}
