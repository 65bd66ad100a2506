import { type Class, describeClass, didYouMean, SetupError } from '../common/index.js';
import { declaredTypeOf, type Field, itemTypeOf, shapeOf } from '../fields/index.js';
import type { MapDefinition } from './mapping-profile.js';
import { type MemberResolver, type MemberRule, PathRule, type SqlType } from './member-options.js';
import {
  countedByName,
  type Parts,
  partsOf,
  pathText,
  type Steps,
  stepsByName,
  stepsOf,
  valueSteps,
} from './member-paths.js';
import { isCollection, type Model } from './model.js';

/** How each field of a target is read from a source, in memory or in SQL. */
export interface ReadPlan {
  readonly source: Model;
  readonly target: Class;
  /** Names the map and its file, for errors. */
  readonly title: string;
  readonly members: readonly PlannedMember[];
}

export interface SortKey {
  readonly steps: Steps;
  readonly descending: boolean;
}

export type Reading =
  | {
      readonly kind: 'path';
      readonly steps: Steps;
      /** The class of the nested object or of the items. */
      readonly nested?: Class;
      /** Relative to the items of the path's last collection. */
      readonly order: readonly SortKey[];
    }
  | { readonly kind: 'function'; readonly compute: (source: never) => unknown }
  | { readonly kind: 'format'; readonly parts: Parts }
  | { readonly kind: 'sql'; readonly parts: Parts; readonly type?: SqlType }
  | { readonly kind: 'count'; readonly steps: Steps }
  | { readonly kind: 'sum'; readonly steps: Steps; readonly parts: Parts }
  | { readonly kind: 'resolve'; readonly resolver: Class<MemberResolver>; readonly steps?: Steps };

export type PlannedMember = Reading & { readonly field: Field };

/** What planning needs to know of the other maps. */
export interface Definitions {
  find(source: Class, target: Class): MapDefinition | undefined;
  targetsOf(source: Class): Class[];
}

export function titleOf(source: Class, target: Class, definition?: MapDefinition): string {
  return definition
    ? `The map from ${source.name} to ${target.name} in ${describeClass(definition.profile)}`
    : `The map by name from ${source.name} to ${describeClass(target)}`;
}

/** Runs `plan`, and notes a developer's mistake in it under `place`. */
export function collecting(problems: string[], place: string, plan: () => void): void {
  try {
    plan();
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    problems.push(`${place}${error.message}`);
  }
}

export function planReading(source: Model, target: Class, all: Definitions): ReadPlan {
  const definition = all.find(source.type, target);
  const forward = definition?.isReverse ? all.find(target, source.type) : undefined;
  const title = titleOf(source.type, target, definition);
  const { fields } = shapeOf(target);
  const members: PlannedMember[] = [];
  const problems: string[] = [];
  const unseen = [...(definition?.rules.keys() ?? [])].filter((name) => !fields.has(name));
  if (fields.size === 0 || unseen.length > 0) {
    problems.push(
      `${title}: a new ${target.name} has no ${unseen.length ? `field "${unseen[0]}"` : 'fields'}. ` +
        'Declare plain class fields, and compile with "target": "ES2022" or later.',
    );
  }
  for (const field of fields.values()) {
    const { name } = field;
    const own = definition?.rules.get(name);
    if (definition?.ignored.has(name) || (!own && forward?.ignored.has(name))) continue;
    collecting(problems, `${title} cannot fill "${name}". `, () => {
      const rule = own ?? reversedRule(name, forward) ?? ruleByName(source, name);
      if (rule) members.push({ ...readingOf(rule, source, target, field, all), field });
      // A field that the server sets on a message is not expected in its source.
      else if (!definition?.isReverse && field.bound) throw noSource(source, name);
    });
  }
  SetupError.throwIfAny(problems);
  return { source, target, title, members };
}

function noSource(source: Model, name: string): SetupError {
  return new SetupError(
    `${source.type.name} has nothing of that name.${didYouMean(name, source.members.keys())} ` +
      `Rename the field, or add .forMember('${name}', ...) or .ignore('${name}') to the map.`,
  );
}

function reversedRule(name: string, forward?: MapDefinition): MemberRule | undefined {
  for (const [field, rule] of forward?.rules ?? []) {
    if (rule.kind === 'path' && rule.path === name) return new PathRule(field);
  }
  return undefined;
}

function ruleByName(source: Model, name: string): MemberRule | undefined {
  const steps = stepsByName(source, name);
  if (steps) return new PathRule(pathText(steps));
  const counted = countedByName(source, name);
  return counted && { kind: 'count', path: counted.name };
}

function readingOf(
  rule: MemberRule,
  source: Model,
  target: Class,
  field: Field,
  all: Definitions,
): Reading {
  switch (rule.kind) {
    case 'function':
      return rule;
    case 'format':
    case 'sql':
      return { ...rule, parts: partsOf(source, rule.template) };
    case 'resolve':
      return { ...rule, steps: rule.path ? valueSteps(source, rule.path) : undefined };
    case 'count':
      return { kind: 'count', steps: collectionSteps(stepsOf(source, rule.path)) };
    case 'sum': {
      const steps = stepsOf(source, rule.path);
      if (rule.template) {
        const parts = partsOf(collectionSteps(steps).at(-1)?.model ?? source, rule.template);
        return { kind: 'sum', steps, parts };
      }
      if (steps.at(-1)?.model) throw new SetupError(`Name the number in "${rule.path}" to add up.`);
      const end = steps.findLastIndex(isCollection) + 1 || steps.length - 1;
      const collection = collectionSteps(steps.slice(0, end));
      return { kind: 'sum', steps: collection, parts: [steps.slice(end)] };
    }
    case 'path': {
      const steps = stepsOf(source, rule.path);
      const nested = nestedClass(steps, rule.target ?? declaredClass(target, field), all);
      return { kind: 'path', steps, nested, order: orderOf(steps, rule.order) };
    }
  }
}

function collectionSteps(steps: Steps): Steps {
  const last = steps.at(-1);
  if (last && (last.kind === 'open' || (steps.some(isCollection) && last.model))) return steps;
  throw new SetupError(`"${pathText(steps)}" is not a collection.`);
}

export function declaredClass(owner: Class, field: Field): Class | undefined {
  const item = itemTypeOf(field.type);
  return item.kind === 'object'
    ? (item.shape.type ?? declaredTypeOf(owner, field.name))
    : undefined;
}

function nestedClass(steps: Steps, named: Class | undefined, all: Definitions): Class | undefined {
  const { model, kind } = steps.at(-1)!;
  if (!model) return kind === 'open' ? named : undefined;
  if (named) return named;
  const targets = all.targetsOf(model.type);
  if (targets.length === 1) return targets[0];
  if (targets.length === 0 && !model.entity) return model.type;
  const found = targets.length
    ? `maps to ${targets.map(({ name }) => name).join(' and ')}`
    : 'no map';
  throw new SetupError(
    `Nothing tells its class, as ${model.type.name} has ${found}. ` +
      `Write m.from('${pathText(steps)}').to(TheClass), or put @Type(() => TheClass) on the field.`,
  );
}

function orderOf(steps: Steps, fields: readonly string[] = []): SortKey[] {
  if (fields.length === 0) return [];
  const last = steps.findLast((step) => isCollection(step) || step.kind === 'open');
  if (!last) throw new SetupError(`"${pathText(steps)}" is not a collection, so it has no order.`);
  return fields.map((field) => {
    const path = field.replace(/^-/, '');
    return {
      descending: path !== field,
      steps: last.model
        ? valueSteps(last.model, path)
        : path.split('.').map((name) => ({ name, kind: 'open' as const })),
    };
  });
}
