import { didYouMean, SetupError } from '../../common/index.js';
import type { Column, Link, Table } from '../../typeorm/index.js';
import type { Listing } from '../settings.js';

type Member = Column | Link;

/** Tells which columns and relations the options keep out of the admin, or out of its forms. */
export class Exposure {
  private readonly hidden = new Set<Member>();
  private readonly readOnly = new Set<Member>();

  constructor(listed: ReadonlyMap<Table, Listing>) {
    for (const [table, { options }] of listed) {
      for (const member of withKin(membersOf(table, 'hidden', options.hidden), table)) {
        this.hidden.add(member);
      }
      for (const member of withKin(membersOf(table, 'readOnly', options.readOnly), table)) {
        this.readOnly.add(member);
      }
      const key = table.keys.find((column) => this.hides(column));
      if (key || table.keys.length === 0) {
        throw new SetupError(
          key
            ? `The key "${key.property?.path}" of ${table.name} is hidden or binary, but addresses are made of it. Show it, or take the entity out of AdminModule.`
            : `${table.name} has no primary column. Give it one, or take it out of AdminModule.`,
        );
      }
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
function withKin(members: readonly Member[], { keys }: Table): Member[] {
  return members.flatMap((member) =>
    'relation' in member && member.kind === 'parent'
      ? [member, ...member.own.filter((column) => !keys.includes(column))]
      : [member],
  );
}
