import type { Class, MemberName } from '../common/index.js';
import { MemberOptions, type MemberRule } from './member-options.js';

/** What a profile says about one pair of classes. */
export interface MapDefinition {
  readonly source: Class;
  readonly target: Class;
  readonly profile: Class;
  readonly isReverse: boolean;
  readonly rules: Map<string, MemberRule>;
  readonly ignored: Set<string>;
}

/** Adjusts a map where names alone do not tell. */
export class MapBuilder<Source, Target> {
  private readonly definition: MapDefinition;

  /** @internal */
  constructor(
    private readonly all: MapDefinition[],
    pair: Omit<MapDefinition, 'rules' | 'ignored'>,
  ) {
    this.definition = { ...pair, rules: new Map(), ignored: new Set() };
    all.push(this.definition);
  }

  /** Says where one member of the target comes from. */
  forMember<Name extends MemberName<Target>>(
    name: Name,
    rule: (member: MemberOptions<Source, Target, Target[Name]>) => MemberRule,
  ): this {
    this.definition.rules.set(name, rule(new MemberOptions()));
    return this;
  }

  /** Leaves members of the target alone. They are not mapped back either. */
  ignore(...names: MemberName<Target>[]): this {
    for (const name of names) this.definition.ignored.add(name);
    return this;
  }

  /** Adds the opposite map, and returns it. It reverses each `from` that can be reversed. */
  reverseMap(): MapBuilder<Target, Source> {
    const { source, target, profile } = this.definition;
    return new MapBuilder(this.all, { source: target, target: source, profile, isReverse: true });
  }
}

const definitions = new WeakMap<MappingProfile, MapDefinition[]>();

/**
 * Declares maps. Any provider that extends it is found, and needs no decorator.
 * @example
 * export class UserProfile extends MappingProfile {
 *   configure() {
 *     this.createMap(User, UserRow).forMember('name', (m) => m.format('{last}, {first}'));
 *   }
 * }
 */
export abstract class MappingProfile {
  /** Called once, at start-up. */
  abstract configure(): void;

  /** Maps members by name, and flattens: `ownerLastName` comes from `owner.lastName`. */
  protected createMap<Source extends object, Target extends object>(
    source: Class<Source>,
    target: Class<Target>,
  ): MapBuilder<Source, Target> {
    const all = definitions.get(this) ?? [];
    definitions.set(this, all);
    const profile = this.constructor as Class;
    return new MapBuilder(all, { source, target, profile, isReverse: false });
  }
}

export function definitionsOf(profile: MappingProfile): MapDefinition[] {
  if (!definitions.has(profile)) profile.configure();
  return definitions.get(profile) ?? [];
}
