import { didYouMean, SetupError } from '../common/index.js';
import { isCollection, type Member, type Model } from './model.js';

/** The members that a path passes through. */
export type Steps = readonly Member[];

/** Literal text, and the paths between it. */
export type Parts = readonly (string | Steps)[];

export function pathText(steps: Steps): string {
  return steps.map(({ name }) => name).join('.');
}

export function stepsOf(root: Model, path: string): Steps {
  const steps: Member[] = [];
  for (const name of path.split('.')) {
    const last = steps.at(-1);
    const model = last ? last.model : root;
    if (last?.kind === 'open') {
      steps.push({ name, kind: 'open' });
      continue;
    }
    if (!model) throw new SetupError(`"${last?.name}" is a value, so "${path}" leads nowhere.`);
    const member = model.members.get(name);
    const found = member ? [member] : keySteps(model, name);
    if (!found) {
      const hint = didYouMean(name, model.members.keys());
      throw new SetupError(`${model.type.name} has no member "${name}".${hint}`);
    }
    steps.push(...found);
  }
  return steps;
}

export function partsOf(model: Model, template: string): Parts {
  return template
    .split(/\{([\p{L}_$][\p{L}\d_$.]*)\}/u)
    .map((part, index) => (index % 2 === 0 ? part : valueSteps(model, part)))
    .filter((part) => part !== '');
}

/** The steps to a single value. */
export function valueSteps(model: Model, path: string): Steps {
  const steps = stepsOf(model, path);
  if (steps.some(isCollection) || steps.at(-1)?.model) {
    throw new SetupError(`"${path}" is not a single value. Name one, or use count() or sum().`);
  }
  return steps;
}

/** Finds what a name stands for: a member, a key (`albumId`, `trackIds`), or a flattened path. */
export function stepsByName(model: Model, name: string): Steps | undefined {
  const exact = model.members.get(name);
  if (exact) return [exact];
  const key = keySteps(model, name);
  if (key) return key;
  for (const member of model.members.values()) {
    const rest = name.startsWith(member.name) ? name.slice(member.name.length) : '';
    if (!/^\p{Lu}/u.test(rest) || isCollection(member)) continue;
    const inner = rest[0].toLowerCase() + rest.slice(1);
    if (member.kind === 'open') return [member, { name: inner, kind: 'open' }];
    const steps = member.model && stepsByName(member.model, inner);
    if (steps) return [member, ...steps];
  }
  return undefined;
}

/** The collection that `trackCount` or `tracksCount` counts. */
export function countedByName(model: Model, name: string): Member | undefined {
  return name.endsWith('Count') ? collectionOf(model, name.slice(0, -'Count'.length)) : undefined;
}

function keySteps(model: Model, name: string): Steps | undefined {
  const [, thing, plural] = /^(.+)Id(s?)$/.exec(name) ?? [];
  if (!thing) return undefined;
  const member = plural ? collectionOf(model, thing) : model.members.get(thing);
  if (!member?.model || (!plural && member.kind !== 'reference')) return undefined;
  const key = member.model.members.get(member.referenced ?? 'id');
  return key && [member, key];
}

function collectionOf(model: Model, thing: string): Member | undefined {
  return [thing, `${thing}s`, `${thing}es`, thing.replace(/y$/, 'ies')]
    .map((name) => model.members.get(name))
    .find((member) => member && isCollection(member));
}
