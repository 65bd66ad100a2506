import type { Class } from '../common/index.js';
import { heldTypeOf, shapeOf, type StoredType, storedTypeOf } from '../fields/index.js';
import type { Mappings } from './mappings.js';
import type { Steps } from './member-paths.js';
import { isCollection, type Model } from './model.js';
import type { PlannedMember } from './read-plan.js';

/** What the maps say about one field. */
export interface MappedField {
  readonly isFilled?: boolean;
  /** What it is filled with, unless a function or a resolver does that. */
  readonly held?: StoredType;
  /** Of the column that it is read from or written to. */
  readonly maxLength?: number;
}

export type MappedFields = (owner: Class, name: string) => MappedField | undefined;

const UNKNOWN: StoredType = { type: { kind: 'unknown' }, nullable: true };

/** Only declared maps count, so the answer does not depend on which queries have run. */
export function mappedFieldsOf(mappings: Mappings): MappedFields {
  const found = new Map<Class, Map<string, MappedField>>();
  const note = (owner: Class, name: string, facts: MappedField): void => {
    const byName = found.get(owner) ?? new Map<string, MappedField>();
    found.set(owner, byName.set(name, { ...byName.get(name), ...facts }));
  };
  mappings.compile();
  for (const { source, target, members } of mappings.check()) {
    for (const member of members) {
      const { name } = member.field;
      const last = member.kind === 'path' ? member.steps.at(-1) : undefined;
      const held = storedTypeOf(target, name) ?? heldInMemory(source, member);
      note(target, name, { isFilled: true, held, maxLength: last?.maxLength });
    }
  }
  for (const [source, writings] of mappings.declaredWritePlans()) {
    for (const { field, member } of writings) {
      if (field && member.maxLength) note(source, field, { maxLength: member.maxLength });
    }
  }
  return (owner, name) => found.get(owner)?.get(name);
}

/** For a map that no query projects. */
function heldInMemory(source: Model, member: PlannedMember): StoredType | undefined {
  switch (member.kind) {
    case 'count':
      return { type: { kind: 'number', integer: true }, nullable: false };
    case 'sum':
      return { type: { kind: 'number' }, nullable: false };
    case 'format': {
      const paths = member.parts.filter((part) => typeof part !== 'string');
      const nullable = paths.length > 0 && paths.every((path) => heldAt(source, path).nullable);
      return { type: { kind: 'text' }, nullable };
    }
    case 'path': {
      const { steps, nested } = member;
      const held = heldAt(source, steps);
      if (steps.at(-1)!.kind === 'open' && nested) return undefined;
      if (!nested && held.type.kind === 'unknown') return undefined;
      const type = nested ? ({ kind: 'object', shape: shapeOf(nested) } as const) : held.type;
      return steps.some(isCollection)
        ? { type: { kind: 'list', item: type }, nullable: false }
        : { type, nullable: held.nullable };
    }
    default:
      return undefined;
  }
}

function heldAt(source: Model, steps: Steps): StoredType {
  const along = steps.map(({ name }, index) => {
    const owner = index === 0 ? source : steps[index - 1].model;
    const shape = owner && shapeOf(owner.type);
    const field = shape?.fields.get(name);
    return shape && field ? heldTypeOf(shape, field) : UNKNOWN;
  });
  return { type: along.at(-1)!.type, nullable: along.some(({ nullable }) => nullable) };
}
