import { type Class, SetupError } from '../common/index.js';
import { shapeOf } from '../fields/index.js';
import type { Mappings } from './mappings.js';
import { isCollection } from './model.js';
import type { PlannedMember, ReadPlan } from './read-plan.js';
import { formatted, isList, itemsAlong, valueAlong } from './read-values.js';

type Bag = Record<string, unknown>;

/** Carries out read plans in memory, for one call of the mapper. */
export class ObjectReader {
  /** The results being built, so that a cycle in the source becomes one in the result. */
  private readonly open: { source: object; result: object }[] = [];

  constructor(private readonly mappings: Mappings) {}

  fill(source: object, result: object, type = source.constructor as Class): object {
    const plan = this.mappings.readPlan(type, result.constructor as Class, source);
    this.open.push({ source, result });
    for (const member of plan.members) {
      const value = this.read(source, member, plan);
      if (value !== undefined) (result as Bag)[member.field.name] = value;
    }
    this.open.pop();
    return result;
  }

  private read(source: object, member: PlannedMember, plan: ReadPlan): unknown {
    switch (member.kind) {
      case 'function':
        return member.compute(source as never);
      case 'format':
        return formatted(source, member.parts);
      case 'count':
        return itemsAlong(source, member.steps)?.length;
      case 'path':
        return this.readPath(source, member);
      case 'sum': {
        const [steps, ...others] = member.parts;
        if (typeof steps === 'string' || others.length > 0) break;
        const values = itemsAlong(source, [...member.steps, ...steps]);
        const sum = values?.reduce<number>((total, value) => total + Number(value), 0);
        return sum === undefined || Number.isInteger(sum) ? sum : Number(sum.toPrecision(15));
      }
    }
    throw new SetupError(
      `${plan.title} fills "${member.field.name}" with ${member.kind}(), which needs a query. ` +
        `Use db.from(${plan.source.type.name}).projectTo(${plan.target.name}).`,
    );
  }

  private readPath(source: object, member: PlannedMember & { kind: 'path' }): unknown {
    const { steps, nested, order, field } = member;
    const isListed = steps.some(isCollection) || order.length > 0;
    const value = isListed ? itemsAlong(source, steps, order) : valueAlong(source, steps, null);
    if (value == null || (!nested && !isListed)) return value;
    const convert = (item: unknown): unknown =>
      nested && item != null ? this.nested(item, nested, steps.at(-1)?.model?.type) : item;
    if (!isList(value)) return convert(value);
    const items = Array.from(value, convert);
    return field.type.kind === 'list' && field.type.isSet ? new Set(items) : items;
  }

  private nested(source: object, target: Class, type?: Class): object {
    const begun = this.open.find(
      (open) => open.source === source && open.result.constructor === target,
    );
    return begun?.result ?? this.fill(source, shapeOf(target).create(), type);
  }
}
