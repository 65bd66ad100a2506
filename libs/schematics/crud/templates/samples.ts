import { camel, literal, pascal } from '../../output/code.js';
import type { Entities } from '../entities/entities.js';
import type { Entity } from '../entities/entity.js';
import { type Member, membersOf } from '../members.js';
import { isNeeded } from '../plan.js';
import { valueOf } from './fields.js';

const BY_KIND: Partial<Record<Member['kind'], string>> = {
  uuid: 'randomUUID()',
  boolean: 'true',
  day: "'2024-03-01'",
  time: "'09:30:00'",
  instant: "new Date('2024-03-01T09:30:00Z')",
};

export function sampleText({ length }: Member, text: string): string {
  return literal(text.slice(0, length));
}

/** Makes up valid values for a test, and the rows that its foreign keys need. */
export class Samples {
  /** The statements that insert those rows, in order. */
  readonly inserts: string[] = [];
  /** False once a needed value could not be made up. */
  isComplete = true;
  private readonly rows = new Map<Entity, string | undefined>();

  constructor(private readonly entities: Entities) {}

  of(member: Member): string | undefined {
    const { reference, kind, members, precision, scale } = member;
    if (reference) {
      const key = `${this.rowOf(reference.target)}.${reference.referenced.property}`;
      // A big key and a column that refers to it may be declared with different types.
      const isWide = kind === 'bigint' || reference.referenced.kind === 'bigint';
      return isWide ? `${member.type === 'bigint' ? 'BigInt' : pascal(member.type)}(${key})` : key;
    }
    if (kind === 'text') return sampleText(member, 'Sample');
    const number = precision !== undefined && precision === scale ? 0 : 1;
    const sample = BY_KIND[kind] ?? valueOf(member, members?.[0].value ?? number, this.entities);
    if (kind === 'other') this.isComplete = false;
    return sample;
  }

  private rowOf(entity: Entity): string | undefined {
    if (this.rows.has(entity)) {
      // With no name yet, the row needs itself.
      this.isComplete &&= this.rows.get(entity) !== undefined;
      return this.rows.get(entity);
    }
    this.rows.set(entity, undefined);
    const values = membersOf(entity, this.entities)
      .filter(isNeeded)
      .map((member) =>
        member.isBare
          ? `${member.reference!.relation}: ${this.rowOf(member.reference!.target)}`
          : `${member.property}: ${this.of(member)}`,
      );
    const type = this.entities.nameOf(entity.declaration);
    const name = `${camel(type)}Row`;
    this.inserts.push(
      `const ${name} = await fixture.insert(Object.assign(new ${type}(), { ${values.join(', ')} }));`,
    );
    this.rows.set(entity, name);
    return name;
  }
}
