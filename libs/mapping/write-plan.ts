import { type Class, SetupError } from '../common/index.js';
import { shapeOf } from '../fields/index.js';
import type { PathRule } from './member-options.js';
import { partsOf, pathText, type Steps, stepsByName, stepsOf } from './member-paths.js';
import type { Member, Model } from './model.js';
import { collecting, declaredClass, type Definitions, titleOf } from './read-plan.js';
import { formatted, valueAlong } from './read-values.js';

/** How one value of a message reaches an entity. */
export interface Writing {
  /** The message's field, if the value comes from just one. */
  readonly field?: string;
  readonly read: (source: object) => unknown;
  /** The embedded objects that hold the member. */
  readonly holders: Steps;
  readonly member: Member;
  /** Set if the value is only the key of a reference, or the keys of links. */
  readonly key?: Member;
  /** The entity's path that is written, such as `album.id`. */
  readonly path: string;
  readonly nested?: Class;
  readonly position?: string;
}

export type WritePlan = readonly Writing[];

type Origin = Pick<Writing, 'field' | 'read' | 'nested'> & { order?: readonly string[] };

/** `fields` are those of the class `source`, or the keys of a plain object. */
export function planWriting(
  source: Model,
  fields: Iterable<string>,
  target: Model,
  all: Definitions,
): WritePlan {
  const own = all.find(source.type, target.type);
  const forward = all.find(target.type, source.type);
  const title = titleOf(source.type, target.type, own);
  const writings = new Map<string, Writing>();
  const problems: string[] = [];
  const stored = (steps: Steps): Steps =>
    steps[0].mirrors ? stepsOf(target, steps[0].mirrors) : steps;
  const fromField = (name: string, rule?: PathRule): Origin => {
    const field = shapeOf(source.type).fields.get(name);
    return {
      field: name,
      read: (message) => (message as Record<string, unknown>)[name],
      nested: rule?.target ?? (field && declaredClass(source.type, field)),
      order: rule?.order,
    };
  };

  for (const name of fields) {
    const rule = forward?.rules.get(name);
    if (forward?.ignored.has(name) || (rule && rule.kind !== 'path')) continue;
    collecting(problems, `${title} cannot write "${name}". `, () => {
      const steps = rule ? stepsOf(target, rule.path) : stepsByName(target, name);
      if (!steps || own?.ignored.has(steps[0].name) || own?.rules.has(steps[0].name)) return;
      const writing = writingOf(stored(steps), fromField(name, rule));
      if (writing) writings.set(writing.path, writing);
    });
  }
  for (const [name, rule] of own?.rules ?? []) {
    collecting(problems, `${title} cannot write "${name}". `, () => {
      let origin: Origin;
      if (rule.kind === 'path') {
        const steps = stepsOf(source, rule.path);
        const nested = steps.at(-1)?.model?.type;
        const read = (message: object): unknown => valueAlong(message, steps, undefined);
        origin = { field: rule.path, read, nested, order: rule.order };
      } else if (rule.kind === 'format') {
        const parts = partsOf(source, rule.template);
        origin = { read: (message) => formatted(message, parts) };
      } else if (rule.kind === 'function') {
        origin = { read: rule.compute as Origin['read'] };
      } else {
        throw new SetupError(
          `${rule.kind}() only reads from the database. Use from() or format().`,
        );
      }
      const writing = writingOf(stored(stepsOf(target, name)), origin);
      if (!writing)
        throw new SetupError('Only the unit of work writes it. Remove the forMember().');
      writings.set(writing.path, writing);
    });
  }
  SetupError.throwIfAny(problems);
  return [...writings.values()];
}

/** Undefined for what a message may show but never changes, such as `owner.lastName`. */
function writingOf(steps: Steps, { order, ...origin }: Origin): Writing | undefined {
  const inner = steps.findIndex(({ kind }) => kind !== 'embedded');
  const index = inner < 0 ? steps.length - 1 : inner;
  const [member, key, ...beyond] = steps.slice(index);
  if (member.isManaged || beyond.length > 0) return undefined;
  if (key && key.name !== member.referenced) return undefined;
  if (key && member.kind === 'children') {
    throw new SetupError(
      `Keys cannot stand for the children in "${member.name}", as they could be another parent's. ` +
        `Map the children as objects, or add .ignore('${steps[0].name}') after .reverseMap().`,
    );
  }
  const named = order?.length === 1 ? member.model?.members.get(order[0]) : undefined;
  const position = order ? named?.canBePosition && named.name : member.model?.entity?.position;
  const holders = steps.slice(0, index);
  return {
    ...origin,
    holders,
    member,
    key,
    path: pathText(steps),
    position: position || undefined,
  };
}
