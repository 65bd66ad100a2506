import { labelOf, type Member } from '../members.js';
import type { CrudPlan } from '../plan.js';
import { decorated, rulesOf, typeHintOf, typeOf } from './fields.js';

/** A result class, with the key as `id` and the label of each related row. */
export function resultClass(name: string, members: readonly Member[], plan: CrudPlan): string {
  const fieldsOf = (member: Member): string[] => {
    const { property, reference } = member;
    const orNull = member.isNullable ? ' | null' : '';
    // The rule gives {{display}} the names of an enum's members.
    const hints = member.members ? rulesOf(member, plan.entities) : typeHintOf(member);
    const own = decorated(hints, `${property}: ${typeOf(member, plan.entities)}${orNull};`);
    return reference ? [own, `${reference.labelField}: string | null;`] : [own];
  };
  const fields = [{ ...plan.key, property: 'id', reference: undefined }, ...members].flatMap(
    fieldsOf,
  );
  return `export class ${name} {\n${fields.map((field) => `  ${field}\n`).join('')}}`;
}

/** Also for a map that names alone would tell, as OpenAPI takes a result's types from it. */
export function profileOf(stem: string, map: string, rules: readonly string[]): string {
  return `export class ${stem}Profile extends MappingProfile {
  configure(): void {
    this.createMap(${map})${rules.map((rule) => `\n      .${rule}`).join('')};
  }
}`;
}

export function forMember(name: string, rule: string): string {
  return `forMember('${name}', (m) => m.${rule})`;
}

/** For the fields whose names do not lead to their columns: the key as `id`, and a few others. */
export function pathRules(members: readonly Member[], { key }: CrudPlan): string[] {
  const isRenamed = key.property !== 'id';
  return members.flatMap(({ property, isKey, path = isKey && isRenamed && key.property }) =>
    path ? [forMember(isKey ? 'id' : property, `from('${path}')`)] : [],
  );
}

export function resultRules(members: readonly Member[], plan: CrudPlan): string[] {
  const labels = members.flatMap(({ reference }) =>
    reference ? [forMember(reference.labelField, labelOf(reference.target, reference).rule)] : [],
  );
  return [...pathRules([plan.key, ...members], plan), ...labels];
}
